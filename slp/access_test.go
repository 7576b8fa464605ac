package slp_test

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/slpdb/slpdb/slp"
)

// joinedAtRandom returns a grammar with every rule as a record, and their texts.
func joinedAtRandom(t *testing.T, rng *rand.Rand) (*slp.Grammar, [][]int64) {
	var a slp.Assembler
	ids := []slp.ID{a.Terminal(-1 << 40), a.Terminal(7), a.Terminal(1<<63 - 1)}
	texts := [][]int64{{-1 << 40}, {7}, {1<<63 - 1}}
	for len(ids) < 80 {
		left, right := rng.IntN(len(ids)), len(ids)-1-rng.IntN(3)
		if rng.IntN(2) == 0 {
			left, right = right, left
		}
		if len(texts[left])+len(texts[right]) > 3000 {
			left, right = rng.IntN(10), rng.IntN(10)
		}
		ids, texts = append(ids, a.Concat(ids[left], ids[right])), append(texts, slices.Concat(texts[left], texts[right]))
	}
	for _, id := range ids {
		a.Record(id)
	}
	g, err := a.Grammar()
	if err != nil {
		t.Fatal(err)
	}
	return g, texts
}

func TestAccessAgreesWithTheText(t *testing.T) {
	for seed := range uint64(20) {
		rng := rand.New(rand.NewPCG(seed, 0))
		g, texts := joinedAtRandom(t, rng)
		expander, lengths := slp.NewExpander[int64](g), g.Lengths()
		for range 1000 { // enough to turn the expander's memo on
			record := rng.IntN(len(texts))
			text := texts[record]
			from := rng.Int64N(int64(len(text)))
			to := from + 1 + rng.Int64N(int64(len(text))-from)
			if got := expander.Append(nil, record, from, to); !slices.Equal(got, text[from:to]) || g.At(record, from) != text[from] {
				t.Fatalf("seed %d: record %d, [%d, %d) is %v", seed, record, from, to, got)
			}
			id, rule, offset := g.Stab(record, from, to)
			end := offset + to - from
			if rule != g.Rule(id) || end > lengths[id] || to-from > 1 && (offset >= rule.Split || end <= rule.Split) {
				t.Fatalf("seed %d: %+v does not stab [%d, %d)", seed, rule, offset, end)
			}
		}
	}
}

func TestSeamsAgreeWithTheText(t *testing.T) {
	for seed := range uint64(20) {
		g, texts := joinedAtRandom(t, rand.New(rand.NewPCG(seed, 1)))
		for _, reach := range []int{1, 2, 39, 300, 1000} {
			seams := slp.NewSeams[int64](g, reach)
			for record, text := range texts[3:] {
				id, _ := g.Record(3 + record)
				split := int(g.Rule(id).Split)
				if !slices.Equal(seams.Append(nil, id), text[max(0, split-reach):min(len(text), split+reach)]) ||
					!slices.Equal(seams.AppendPrefix(nil, id), text[:min(len(text), reach)]) {
					t.Fatalf("seed %d, reach %d: wrong seam or prefix of rule %d", seed, reach, id)
				}
			}
		}
	}
}
