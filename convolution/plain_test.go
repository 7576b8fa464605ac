package convolution

import (
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

// randomTrie grows chains under random nodes. Short chains deep down force subtraction.
func randomTrie(rng *rand.Rand, alphabet []int64, spine, nodes, chain int) (parents []int, labels []int64) {
	for left := spine; len(parents) < nodes; left-- {
		parent := len(parents) - 1
		if left <= 0 {
			parent, left = rng.IntN(len(parents)+1)-1, 1+rng.IntN(chain)
		}
		parents, labels = append(parents, parent), append(labels, pick(rng, alphabet...))
	}
	return parents, labels
}

func TestOverTrieAgreesWithBruteForce(t *testing.T) {
	subtracted := 0
	for seed := range uint64(600) {
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			rng := rand.New(rand.NewPCG(seed, 5))
			randomTuning(t, rng)
			alphabet, m := randomAlphabet(rng), 1+rng.IntN(pick(rng, 5, 40, 150))
			parents, labels := randomTrie(rng, alphabet, rng.IntN(2*m), 1+rng.IntN(700), pick(rng, 1, 4, m, 3*m))
			p := randomPattern(rng, alphabet, [][]int64{labels}, m)
			want := make([]int64, len(labels))
			for node := range want {
				var window []int64
				for up := node; up >= 0 && len(window) < m; up = parents[up] {
					window = append(window, labels[up])
				}
				slices.Reverse(window)
				if want[node] = NoScore; len(window) == m {
					want[node] = bruteScore(p, window)
				}
			}
			got, err := OverTrie(t.Context(), parents, labels, p)
			must(t, err)
			equal(t, "scores", got, want)
			if f := forestOf(t, parents, labels, m); m > 20 && f.subtracts(p) {
				subtracted++
			}
		})
	}
	if subtracted < 30 {
		t.Errorf("only %d cases went by subtraction", subtracted)
	}
}

func forestOf(t testing.TB, parents []int, labels []int64, m int) *forest {
	s, packed, err := saplingFor(labels, &Pattern{Symbols: make([]int64, m)})
	must(t, err)
	for node, parent := range parents {
		s.grow(uint32(parent), packed[node*s.width:][:s.width])
	}
	f, _ := s.decompose()
	return &f
}

func TestPlainAgreesWithBruteForce(t *testing.T) {
	for seed := range uint64(300) {
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			rng := rand.New(rand.NewPCG(seed, 6))
			randomTuning(t, rng)
			alphabet := randomAlphabet(rng)
			records := randomRecords(rng, alphabet, 3000)
			p := randomPattern(rng, alphabet, records, 1+rng.IntN(pick(rng, 10, 100, 700)))
			got, err := Plain(t.Context(), records[0], p)
			must(t, err)
			equal(t, "scores", got, bruteScores(p, records[0]))
		})
	}
}

// Periodic input is the worst for a float FFT's rounding.
func TestExactAtTheEdgeOfInt64(t *testing.T) {
	const m = 1024
	for _, c := range []struct {
		scoring      Scoring
		text, weight int64
	}{
		{Dot, 1 << 26, 1<<27 - 1}, {Dot, 3, math.MaxInt64 / m / 3}, {Dot, math.MaxInt64 / m, 1}, {L2, 47453132, 47453133},
	} {
		for _, period := range []int{1, 2, 3, 64} {
			sign := func(i int) int64 { return int64(1 - i/period%2*2) }
			text, p := make([]int64, 5*m), &Pattern{Scoring: c.scoring, Symbols: make([]int64, m)}
			for i := range text {
				text[i] = sign(i) * c.text
			}
			for j := range p.Symbols {
				p.Symbols[j] = sign(j) * c.weight
			}
			saved := tuning
			tuning.fftBias = 0
			got, err := Plain(t.Context(), text, p)
			tuning = saved
			must(t, err)
			equal(t, fmt.Sprint(c, period), got, bruteScores(p, text))
		}
	}
}

func TestBadPatternsAreRefused(t *testing.T) {
	text := []int64{-4, 4}
	for name, p := range map[string]*Pattern{
		"dot":   {Symbols: []int64{1 << 60, 1 << 60}},
		"l2":    {Scoring: L2, Symbols: []int64{1 << 32}},
		"table": {Scoring: Table, Alphabet: []int64{4, 5}, Rows: [][]int64{{-1 << 62, 1 << 62}}},
	} {
		if _, err := Plain(t.Context(), text, p); !errors.Is(err, ErrOverflow) {
			t.Errorf("%s: %v", name, err)
		}
	}
	for name, p := range map[string]*Pattern{
		"empty":      {},
		"scoring":    {Scoring: 9, Symbols: []int64{1}},
		"short row":  {Scoring: Table, Alphabet: []int64{4, 5}, Rows: [][]int64{{1}}},
		"same twice": {Scoring: Table, Alphabet: []int64{4, 4}, Rows: [][]int64{{1, 2}}},
	} {
		if _, err := Plain(t.Context(), text, p); err == nil {
			t.Errorf("%s: accepted", name)
		}
	}
	if _, err := OverTrie(t.Context(), []int{-1, 1}, text, &Pattern{Symbols: []int64{1}}); err == nil {
		t.Error("a node that is its own parent: accepted")
	}
}
