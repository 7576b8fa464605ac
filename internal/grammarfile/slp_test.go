package grammarfile

import (
	"fmt"
	"os"
	"strings"
	"testing"
)

func readFile(t *testing.T, path string) []byte {
	content, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return content
}

func TestSLPFixtures(t *testing.T) {
	requireBytes(t, "slp", readFile(t, "../../fixtures/paper.slp"), nil, []byte("aababaababaab"))
	g, numeric := mustRead(t, "slp", readFile(t, "../../fixtures/fibonacci.slp"), nil)
	if !numeric || g.Len() != 1_100_087_778_366_101_931 || g.NumRules() != 88 {
		t.Errorf("%d symbols in %d rules (numeric: %v)", g.Len(), g.NumRules(), numeric)
	}
}

var slpTexts = map[string]string{
	"S -> 'a' \"b\" 'cd'":                                "abcd",
	"\ufeff# note\r\n\r\n A->'a' \r\nB\t->\tA A # twice": "aa",
	"\xff\xfeS\x00-\x00>\x00'\x00a\x00'\x00":             "a",
	`S -> ' ' '#' '->' '\'' "'" '\\' '\n\r\t' '\xfF'`:    " #->''\\\n\r\t\xff",
	"S -> 'é'":                   "é",
	"S -> ''":                    "",
	"E -> ''\nS -> E 'a' E":      "a",
	"A -> 'a'\nB -> 'b'\nS -> A": "a",
	"X2 -> 'a'\nX1 -> 'b'\nX01 -> 'c'\nX+1 -> 'd'\nX3 -> X1 X2 X01 X+1": "bacd",
}

func TestSLPSyntax(t *testing.T) {
	for file, want := range slpTexts {
		requireBytes(t, "slp", []byte(file), nil, []byte(want))
	}
}

func TestSLPErrors(t *testing.T) {
	var huge strings.Builder
	huge.WriteString("X1 -> 0\n")
	for i := 2; i < 70; i++ {
		fmt.Fprintf(&huge, "X%d -> X%d X%[2]d\n", i, i-1)
	}
	for file, want := range map[string]string{
		"# nothing":                       "in:1: the file has no rule",
		"A -> B\nB -> 'b'":                `in:1: rule "A": "B" is not defined on an earlier line`,
		"X1 -> 'a'\nX2 -> X1 X2":          `in:2: rule "X2": "X2" is not defined`,
		"X1 -> 'a'\n\nX1 -> 'b'":          `in:3: rule "X1": it is already defined on line 1`,
		"X2 -> 'a'\nX1 -> 'b'\nX2 -> 'c'": `in:3: rule "X2": it is already defined on line 1`,
		"A -> 'a'\nB -> 98":               `in:2: rule "B": "98" mixes quoted terminals with numbers`,
		"A -> 9223372036854775808":        "neither a whole number of 64 bits",
		"A -> 1.5":                        "neither a whole number",
		"A -> 'a":                         "no closing quote",
		`A -> '\'`:                        "no closing quote",
		"A -> 'a''b'":                     "needs a space",
		`A -> '\q'`:                       "a backslash must be followed",
		`A -> '\x4'`:                      "a backslash must be followed",
		"A ->":                            "nothing follows the arrow",
		"A B -> 'a'":                      "in:1: expected a rule",
		"A 'a'":                           "in:1: expected a rule",
		"1 -> 'a'":                        "a name cannot start with a digit",
		huge.String():                     `in:63: rule "X63": too large: a rule derives 2^62 symbols or more`,
	} {
		requireError(t, "slp", []byte(file), nil, want)
	}
}

func FuzzSLP(f *testing.F) {
	for file := range slpTexts {
		f.Add([]byte(file))
	}
	f.Fuzz(func(t *testing.T, file []byte) { requireSoundOrRefused(t, "slp", file, nil) })
}
