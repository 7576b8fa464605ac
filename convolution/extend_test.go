package convolution

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/slpdb/slpdb/slp"
)

func TestExtendedTrieEqualsAFreshOne(t *testing.T) {
	continued := 0
	for seed := range uint64(150) {
		rng := rand.New(rand.NewPCG(seed, 7))
		alphabet := randomAlphabet(rng)
		records := slices.Concat(randomRecords(rng, alphabet[:1+len(alphabet)/2], 300), randomRecords(rng, alphabet, 100))
		g := compress(t, records[:1])
		trie, err := NewTrie(t.Context(), g, 2+rng.IntN(50), Merged)
		must(t, err)
		for _, record := range records[1:] {
			b := slp.NewBuilder(t.Context(), g)
			must(t, b.WriteSymbols(record))
			must(t, b.EndRecord())
			g, err = b.Finish()
			must(t, err)
			if trie.continuesAs(g) {
				continued++
			}
			trie, err = trie.Extend(t.Context(), g)
			must(t, err)
		}
		must(t, trie.Verify(t.Context()))
		fresh, err := NewTrie(t.Context(), g, trie.window, Merged)
		must(t, err)
		equal(t, "nodes and α", []int64{trie.Nodes(), trie.Alpha()}, []int64{fresh.Nodes(), fresh.Alpha()})
	}
	if continued < 500 {
		t.Errorf("only %d tries were extended in place", continued)
	}
}
