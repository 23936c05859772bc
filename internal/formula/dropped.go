package formula

import (
	"slices"
	"strings"

	"github.com/expr-lang/expr/ast"
	"github.com/expr-lang/expr/conf"
	"github.com/expr-lang/expr/file"
	"github.com/expr-lang/expr/parser"
	"github.com/expr-lang/expr/parser/lexer"
)

// The language drops some text silently. This file refuses it where it was likely meant to count.

func refuseSequence(tree *parser.Tree) error {
	found := ast.Find(tree.Node, func(node ast.Node) bool {
		_, ok := node.(*ast.SequenceNode)
		return ok
	})
	if found == nil {
		return nil
	}
	return errorAt(tree, found, "the formula before ; would be ignored: add terms with +, "+
		"join constraints with and, or name a value with let a = ...;")
}

// refuseCommentedDivisor refuses a // that stands where a division could, before text that reads as a formula.
func refuseCommentedDivisor(text string, config *conf.Config) error {
	if !strings.Contains(text, "//") {
		return nil
	}
	source := file.NewSource(text)
	tokens, _ := lexer.Lex(source) // the parser reports a failure
	known := map[string]bool{"x": true, "n": true, "pi": true, "e": true, "index": true}
	for _, token := range tokens {
		known[token.Value] = known[token.Value] || token.Is(lexer.Identifier)
	}
	runes := []rune(text)
	for i, token := range tokens {
		if !endsOperand(token) {
			continue
		}
		end := len(runes)
		if i+1 < len(tokens) && !tokens[i+1].Is(lexer.EOF) {
			end = tokens[i+1].From
		}
		gap := string(runes[min(token.To, end):end])
		rest := skipBlockComments(gap)
		if comment, ok := strings.CutPrefix(rest, "//"); ok && readsAsFormula(comment, known, config) {
			at := end - len([]rune(rest))
			return (&file.Error{Location: file.Location{From: at, To: at + 2}, Message: "// starts a comment, so the formula after it " +
				"would be ignored: write floor(a / b) to divide and round down, or /* ... */ for a comment"}).Bind(source)
		}
	}
	return nil
}

func endsOperand(token lexer.Token) bool {
	return token.Is(lexer.Number) || token.Is(lexer.Identifier) || token.Is(lexer.Bracket, ")", "]", "}") || token.Is(lexer.Operator, "#")
}

// skipBlockComments drops the spaces and the /* */ at the start of a gap between tokens.
func skipBlockComments(gap string) string {
	for {
		gap = strings.TrimLeft(gap, " \t\r\n")
		inside, ok := strings.CutPrefix(gap, "/*")
		if !ok {
			return gap
		}
		_, gap, _ = strings.Cut(inside, "*/")
	}
}

// readsAsFormula reports whether the first line of a comment could go on from a division.
func readsAsFormula(comment string, known map[string]bool, config *conf.Config) bool {
	comment, _, _ = strings.Cut(comment, "\n")
	tokens, err := lexer.Lex(file.NewSource(comment))
	if err != nil {
		return false
	}
	// What follows a bracket or a comma of the formula around the comment need not stand alone.
	depth := 0
	end := slices.IndexFunc(tokens, func(token lexer.Token) bool {
		if token.Is(lexer.Bracket, "(", "[", "{") {
			depth++
		} else if token.Is(lexer.Bracket) {
			depth--
		}
		return depth < 0 || depth == 0 && token.Is(lexer.Operator, ",", ";")
	})
	for i, token := range tokens {
		name := token.Value
		called := i+1 < len(tokens) && tokens[i+1].Is(lexer.Bracket, "(") && (functions[name] != nil || config.Builtins[name] != nil)
		if token.Is(lexer.String) || token.Is(lexer.Identifier) && !known[name] && !called && !numberedVariable.MatchString(name) {
			return false
		}
	}
	if end >= 0 {
		comment = string([]rune(comment)[:tokens[end].From])
	}
	_, err = parser.ParseWithConfig("map(x, 1 / "+comment+"\n)", config)
	return err == nil
}
