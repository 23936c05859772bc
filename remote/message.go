package remote

import (
	"encoding/binary"
	"errors"
	"fmt"
	"math"
	"time"
)

const (
	magic   = "AMPO"
	version = 1

	// maxCount keeps every count, and eight times it, within a 32-bit int.
	maxCount = 1 << 24
	maxText  = 8 << 10
)

// kind says what a message means. The numbers are part of the format.
type kind uint8

const (
	// From a solver.
	kindProbe   kind = 1 // is there a worker for this run?
	kindTask    kind = 2 // a point, on the work queue
	kindProceed kind = 3 // the point is still wanted
	kindBusy    kind = 4 // the point is another worker's for now
	kindDrop    kind = 5 // the point is wanted no more
	kindEnded   kind = 6 // nor is any other of this run

	// From a worker.
	kindOffer   kind = 7  // answers a probe with the objective's shape
	kindClaim   kind = 8  // may this attempt start?
	kindWorking kind = 9  // it is still running
	kindValue   kind = 10 // it gave these values
	kindFailed  kind = 11 // it failed, and another may succeed
	kindRelease kind = 12 // it was given up through no fault of the point
	kindRefused kind = 13 // the worker's objective does not fit the run
)

// message is all that solvers and workers exchange. A kind leaves the fields
// that it does not need at zero.
type message struct {
	kind kind
	// run is drawn at random by each Objective, and ticket counts its points.
	run, ticket uint64
	// attempt is drawn at random each time that a worker takes a point.
	attempt uint64
	// eval is the point's Batch.First.
	eval uint64
	seed uint64
	// objective is a hash of the worker's Problem.Name.
	objective uint64
	lease     time.Duration
	shape
	// values is a task's point, or the objective, constraints and equalities at it.
	values        []float64
	worker, cause string
}

// A value or a failure has no use for eval and seed, so they carry what the first
// release did not send. That release leaves them at zero, and does not read them.
const timedOutFlag = 1

// took is the time that the evaluation took, or 0 if the worker does not say.
func (m *message) took() time.Duration     { return time.Duration(min(m.eval, math.MaxInt64)) }
func (m *message) setTook(d time.Duration) { m.eval = uint64(max(d, 1)) }
func (m *message) timedOut() bool          { return m.seed&timedOutFlag != 0 }
func (m *message) setTimedOut()            { m.seed |= timedOutFlag }

// header is the fixed part of version 1, in little-endian order. The values,
// the worker's name and the cause follow it.
type header struct {
	Magic                                              [4]byte
	Version                                            uint8
	Kind                                               kind
	Run, Ticket, Attempt, Eval, Seed, Objective, Lease uint64
	Dim, Constraints, Equalities, Values               uint32
	WorkerBytes, CauseBytes                            uint16
}

var (
	headerSize   = binary.Size(header{})
	errMalformed = errors.New("not an ampo message")
)

type versionError uint8

func (v versionError) Error() string {
	return fmt.Sprintf("a message has format version %d, but this ampo reads version %d: run the same release on every machine", uint8(v), version)
}

func (m *message) encode() []byte {
	worker, cause := clip(m.worker), clip(m.cause)
	data := make([]byte, 0, headerSize+8*len(m.values)+len(worker)+len(cause))
	data, _ = binary.Append(data, binary.LittleEndian, &header{ // fails only for a type of no fixed size
		Magic: [4]byte([]byte(magic)), Version: version, Kind: m.kind,
		Run: m.run, Ticket: m.ticket, Attempt: m.attempt, Eval: m.eval, Seed: m.seed,
		Objective: m.objective, Lease: uint64(m.lease),
		Dim: uint32(m.dim), Constraints: uint32(m.constraints), Equalities: uint32(m.equalities),
		Values: uint32(len(m.values)), WorkerBytes: uint16(len(worker)), CauseBytes: uint16(len(cause)),
	})
	for _, v := range m.values {
		data = binary.LittleEndian.AppendUint64(data, math.Float64bits(v))
	}
	return append(append(data, worker...), cause...)
}

func decode(data []byte) (message, error) {
	if len(data) <= len(magic) || string(data[:len(magic)]) != magic {
		return message{}, errMalformed
	}
	if v := data[len(magic)]; v != version {
		return message{}, versionError(v)
	}
	var h header
	if _, err := binary.Decode(data, binary.LittleEndian, &h); err != nil {
		return message{}, errMalformed
	}
	body := data[headerSize:]
	if h.Kind < kindProbe || h.Kind > kindRefused || h.Lease > math.MaxInt64 ||
		max(h.Dim, h.Constraints, h.Equalities, h.Values) > maxCount || max(h.WorkerBytes, h.CauseBytes) > maxText ||
		len(body) != 8*int(h.Values)+int(h.WorkerBytes)+int(h.CauseBytes) ||
		h.Kind == kindTask && h.Values != h.Dim ||
		h.Kind == kindValue && h.Values != 1+h.Constraints+h.Equalities {
		return message{}, errMalformed
	}
	values := make([]float64, h.Values)
	for i := range values {
		values[i] = math.Float64frombits(binary.LittleEndian.Uint64(body[8*i:]))
	}
	text := body[8*len(values):]
	return message{
		kind: h.Kind, run: h.Run, ticket: h.Ticket, attempt: h.Attempt, eval: h.Eval, seed: h.Seed,
		objective: h.Objective, lease: time.Duration(h.Lease),
		shape:  shape{int(h.Dim), int(h.Constraints), int(h.Equalities)},
		values: values, worker: string(text[:h.WorkerBytes]), cause: string(text[h.WorkerBytes:]),
	}, nil
}

// clip keeps both ends of a long text: a Go stack has its cause first, a Python one last.
func clip(text string) string {
	if len(text) <= maxText {
		return text
	}
	const gap = "\n...\n"
	half := (maxText - len(gap)) / 2
	return text[:half] + gap + text[len(text)-half:]
}
