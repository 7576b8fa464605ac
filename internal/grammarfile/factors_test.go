package grammarfile

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/slpdb/slpdb/fixtures"
	"github.com/slpdb/slpdb/slp"
)

func factorLZ78(text []byte) (file []byte) {
	numbers, start := map[string]int{}, 0
	for i, c := range text {
		if factor := string(text[start : i+1]); numbers[factor] == 0 {
			file = append(appendQuoted(fmt.Appendf(file, "%d ", numbers[string(text[start:i])]), c), '\n')
			numbers[factor], start = len(numbers)+1, i+1
		}
	}
	if start < len(text) {
		file = fmt.Appendf(file, "%d\n", numbers[string(text[start:])])
	}
	return file
}

func TestLZ78(t *testing.T) {
	requireBytes(t, "lz78", []byte("0 'a'\n1 'b'\n2 'a'\n0 'b'\n2\n"), nil, []byte("aabababab"))
	requireBytes(t, "lz78", []byte("0"), nil, nil)
	for seed := range uint64(60) {
		text := fixtures.Random(seed, int(1+seed*seed*10), "a\n'\x00"[:1+seed%4])
		requireBytes(t, "lz78", factorLZ78(text), nil, text)
	}
	if g, numeric := mustRead(t, "lz78", []byte("0 -5\n1 7"), nil); !numeric || !slices.Equal(textOf[int64](g), []int64{-5, -5, 7}) {
		t.Errorf("got %v (numeric: %v)", textOf[int64](g), numeric)
	}
}

// randomFactors returns count LZ77 factors of each form, and their text.
func randomFactors(seed uint64, count, longest int) (file []byte, text []int64) {
	rng := rand.New(rand.NewPCG(seed, 0))
	for range count {
		copies := len(text) > 0 && rng.IntN(4) > 0
		if copies {
			distance, length := 1+rng.IntN(len(text))>>rng.IntN(10), 1+rng.IntN(longest)
			file = fmt.Appendf(file, "%d %d ", distance, length)
			for range length {
				text = append(text, text[len(text)-distance])
			}
		}
		if !copies || rng.IntN(2) == 0 {
			text = append(text, rng.Int64N(100)-50)
			file = fmt.Append(file, text[len(text)-1])
		}
		file = append(file, '\n')
	}
	return file, text
}

func TestLZ77(t *testing.T) {
	requireBytes(t, "lz77", []byte("'ab'\n2 5\n0 0 'c'\n3 2 'd'\n"), nil, []byte("abababacbad"))
	requireBytes(t, "lz77", []byte("''"), nil, nil)

	for seed := range 300 {
		count := 1 + seed
		file, want := randomFactors(uint64(seed), count, 1<<(seed%10))
		g, numeric := mustRead(t, "lz77", file, nil)
		if !numeric || !slices.Equal(textOf[int64](g), want) {
			t.Fatalf("seed %d: wrong text", seed)
		}
		n, z := float64(len(want)), float64(count)
		if float64(g.Height()) > 1.45*math.Log2(n)+1 || float64(g.NumRules()) > 3*z*(1+math.Log2(n/z)) {
			t.Errorf("seed %d: %d factors of %d symbols gave %d rules, %d high", seed, count, len(want), g.NumRules(), g.Height())
		}
	}
}

func TestLZ77CopiesOverlapAtAnyLength(t *testing.T) {
	g, _ := mustRead(t, "lz77", fmt.Appendf(nil, "'xabc'\n3 %d 'y'\n", int64(slp.MaxLength-5)), nil)
	if g.Len() != slp.MaxLength || g.NumRules() > 300 || g.At(0, 0) != 'x' || g.At(0, g.Len()-1) != 'y' {
		t.Fatalf("%d symbols in %d rules", g.Len(), g.NumRules())
	}
	rng := rand.New(rand.NewPCG(1, 0))
	for range 1000 {
		if i := rng.Int64N(g.Len() - 2); g.At(0, 1+i) != 'a'+i%3 {
			t.Fatalf("wrong symbol at %d", 1+i)
		}
	}
}

func TestFactorErrors(t *testing.T) {
	for _, c := range []struct{ format, file, want string }{
		{"lz78", "0 'a'\n2 'b'", "in:2: factor 2 refers to factor 2"},
		{"lz78", "0 'a'\n1\n1 'b'", "in:3: the factor before this one has no terminal"},
		{"lz78", "0 'a' 'b'", "in:1: expected an earlier factor's number"},
		{"lz78", "'a'", "in:1: the factor number must be digits only"},
		{"lz78", "0 a", `in:1: "a" is neither a whole number`},
		{"lz78", "0 'a'\n1 98", "in:2: \"98\" mixes"},
		{"lz78", "", "in:1: the file has no rules or factors"},
		{"lz77", "# nothing", "in:1: the file has no rules or factors"},
		{"lz77", "'a'\n1 1 98", "in:2: \"98\" mixes"},
		{"lz77", "'a'\n1 4611686018427387902 'b'", "in:2: too large: the text reaches 2^62"},
		{"lz77", "'a'\n2 1", "in:2: the copy starts 2 symbols back, but only 1 come before it"},
		{"lz77", "'a'\n0 1", "in:2: the distance is 0"},
		{"lz77", "'a'\n1 -1", "in:2: the length must be digits only"},
		{"lz77", "97 0", "in:1: a copy of length 0 must be followed by a terminal"},
		{"lz77", "'a' 1 1", "in:1: expected a terminal"},
		{"lz77", "'a'\n1 1 'b", "in:2: \"'b\" has no closing quote"},
		{"lz77", "'a'\n1 4611686018427387904", "in:2: too large: the length is 2^62 or more"},
		{"lz77", "'a'\n1 4611686018427387903", "in:2: too large: the text reaches 2^62"},
	} {
		requireError(t, c.format, []byte(c.file), nil, c.want)
	}
}

func FuzzLZ78(f *testing.F) {
	f.Add(factorLZ78([]byte("abracadabra abra")))
	f.Fuzz(func(t *testing.T, file []byte) { requireSoundOrRefused(t, "lz78", file, nil) })
}

func FuzzLZ77(f *testing.F) {
	f.Add([]byte("'ab'\n2 1000000000000000000\n77777777 99999999999 'c'\n0 0 'd'\n"))
	f.Fuzz(func(t *testing.T, file []byte) { requireSoundOrRefused(t, "lz77", file, nil) })
}

func BenchmarkLZ77(b *testing.B) {
	const count = 100_000
	file, _ := randomFactors(1, count, 256)
	var g *slp.Grammar
	b.ReportAllocs()
	for b.Loop() {
		g, _, _ = read("lz77", file, nil)
	}
	b.ReportMetric(float64(g.NumRules())/count, "rules/factor")
}
