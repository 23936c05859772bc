package main

import (
	"fmt"
	"go/ast"
	"go/format"
	"go/parser"
	"strings"
)

// dispatchers returns a family's Go files: for amd64, and for every other build.
func dispatchers(packageName string, kernels []kernel) (amd64, other []byte, err error) {
	var vector, plain strings.Builder
	vector.WriteString(generatedHeader + "//go:build !purego\n\npackage " + packageName + "\n\n")
	vector.WriteString("import \"github.com/ampo-go/ampo/internal/backend\"\n")
	plain.WriteString(generatedHeader + "//go:build !amd64 || purego\n\npackage " + packageName + "\n")
	for _, k := range kernels {
		call, err := callTemplate(k)
		if err != nil {
			return nil, nil, err
		}
		parameters := strings.TrimPrefix(k.signature, "func")
		fmt.Fprintf(&plain, "\nfunc %s%s {\n%s\n}\n", k.name, parameters, call("Go"))
		fmt.Fprintf(&vector, "\nfunc %s%s {\nswitch backend.Active {\n", k.name, parameters)
		fmt.Fprintf(&vector, "case backend.AVX512:\n%s\ncase backend.AVX2:\n%s\ndefault:\n%s\n}\n}\n",
			call(avx512.suffix), call(avx2.suffix), call("Go"))
		for _, set := range []isa{avx2, avx512} {
			fmt.Fprintf(&vector, "\n//go:noescape\nfunc %s%s%s\n", k.name, set.suffix, parameters)
		}
	}
	if amd64, err = format.Source([]byte(vector.String())); err != nil {
		return nil, nil, err
	}
	other, err = format.Source([]byte(plain.String()))
	return amd64, other, err
}

// callTemplate returns a function that spells the call of k on one back end.
func callTemplate(k kernel) (func(suffix string) string, error) {
	expr, err := parser.ParseExpr(k.signature)
	if err != nil {
		return nil, err
	}
	signature, ok := expr.(*ast.FuncType)
	if !ok {
		return nil, fmt.Errorf("%s: %q is not a function type", k.name, k.signature)
	}
	var arguments []string
	for _, field := range signature.Params.List {
		for _, name := range field.Names {
			arguments = append(arguments, name.Name)
		}
	}
	prefix := ""
	if signature.Results != nil {
		prefix = "return "
	}
	return func(suffix string) string {
		return prefix + k.name + suffix + "(" + strings.Join(arguments, ", ") + ")"
	}, nil
}
