package main

import (
	"encoding/json"
	"io"
	"math"
	"strconv"
)

// jsonFloat is a float64 that JSON can always hold: what is not finite becomes
// the string "NaN", "Infinity" or "-Infinity", as in Protocol Buffers.
type jsonFloat float64

func (f jsonFloat) MarshalJSON() ([]byte, error) {
	switch v := float64(f); {
	case math.IsNaN(v):
		return []byte(`"NaN"`), nil
	case math.IsInf(v, 1):
		return []byte(`"Infinity"`), nil
	case math.IsInf(v, -1):
		return []byte(`"-Infinity"`), nil
	default:
		return json.Marshal(v)
	}
}

func (f *jsonFloat) UnmarshalJSON(data []byte) error {
	text := string(data)
	if unquoted, err := strconv.Unquote(text); err == nil {
		text = unquoted
	}
	v, err := strconv.ParseFloat(text, 64)
	*f = jsonFloat(v)
	return err
}

// jsonFloats converts values. The result is never nil, so it is written as a list.
func jsonFloats(values []float64) []jsonFloat {
	list := make([]jsonFloat, len(values))
	for i, v := range values {
		list[i] = jsonFloat(v)
	}
	return list
}

// writeJSON writes one indented object and a newline.
func writeJSON(w io.Writer, object any) error {
	encoder := json.NewEncoder(w)
	encoder.SetEscapeHTML(false)
	encoder.SetIndent("", "  ")
	return encoder.Encode(object)
}
