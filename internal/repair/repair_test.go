package repair

import (
	"context"
	"errors"
	"math/rand/v2"
	"slices"
	"testing"
)

// randomSequences returns sequences over [0, alphabet) with runs and shared stretches.
func randomSequences(rng *rand.Rand, count, length int, alphabet uint32) [][]uint32 {
	sequences := make([][]uint32, count)
	for i := range sequences {
		s := []uint32{rng.Uint32N(alphabet)}
		for want := rng.IntN(length); len(s) < want; {
			switch kind := rng.IntN(12); {
			case kind == 0:
				s = append(s, slices.Repeat(s[len(s)-1:], rng.IntN(9))...)
			case kind == 1 && i > 0:
				other := sequences[rng.IntN(i)]
				s = append(s, other[rng.IntN(len(other)):]...)
			default:
				s = append(s, rng.Uint32N(alphabet))
			}
		}
		sequences[i] = s
	}
	return sequences
}

func textOf(sequences [][]uint32, perShard int) (text Text) {
	for group := range slices.Chunk(sequences, perShard) {
		var shard []uint32
		for _, s := range group {
			shard = append(append(shard, s...), None)
		}
		text = append(text, shard)
	}
	return text
}

// oneByOne applies each rule in turn, from left to right.
func oneByOne(text []uint32, first uint32, rules []Pair) []uint32 {
	for r, pair := range rules {
		out := text[:0]
		for i := 0; i < len(text); i++ {
			if i+1 < len(text) && pair == (Pair{text[i], text[i+1]}) {
				out = append(out, first+uint32(r))
				i++
			} else {
				out = append(out, text[i])
			}
		}
		text = out
	}
	return text
}

func TestCompressAndReplayEqualRulesAppliedOneByOne(t *testing.T) {
	for seed := range uint64(300) {
		rng := rand.New(rand.NewPCG(seed, 0))
		alphabet := []uint32{1, 2, 4, 50}[seed%4]
		count, perShard := 1+rng.IntN(30), 1+rng.IntN(8)
		if seed < 4 {
			count, perShard = 400, 200 // several buckets, and more pairs than a shard expects
		}
		sequences := randomSequences(rng, count, 120, alphabet)
		text := textOf(sequences, perShard)
		rules, err := Compress(t.Context(), text, alphabet, func(int) {})
		if err != nil {
			t.Fatal(err)
		}
		got := slices.Concat(text...)
		if want := oneByOne(slices.Concat(textOf(sequences, 1)...), alphabet, rules); !slices.Equal(got, want) {
			t.Fatalf("seed %d: Compress left %v, want %v", seed, got, want)
		}

		table, used := NewRules(len(rules)), map[uint32]bool{}
		for i, pair := range rules {
			table.Add(pair, alphabet+uint32(i))
			used[pair.Left], used[pair.Right] = true, true
		}
		replayed := textOf(sequences, perShard)
		if err := Replay(t.Context(), replayed, table); err != nil || !slices.Equal(slices.Concat(replayed...), got) {
			t.Fatalf("seed %d: Replay left %v, %v; want %v", seed, replayed, err, got)
		}

		seen := map[Pair]bool{}
		for i := 1; i < len(got); i++ {
			pair := Pair{got[i-1], got[i]}
			if seen[pair] && max(pair.Left, pair.Right) != None {
				t.Fatalf("seed %d: %v is still repeated", seed, pair)
			}
			seen[pair], used[pair.Left] = true, true
		}
		for i := range rules {
			if !used[alphabet+uint32(i)] {
				t.Fatalf("seed %d: rule %d is not used", seed, i)
			}
		}
	}
}

func TestCompressStopsWhenSymbolsRunOut(t *testing.T) {
	text := textOf([][]uint32{make([]uint32, 1024)}, 1)
	rules, err := Compress(t.Context(), text, None-3, func(int) {})
	if want := append(slices.Repeat([]uint32{None - 2}, 256), None); err != nil || len(rules) != 2 || !slices.Equal(text[0], want) {
		t.Errorf("got rules %v, text %v, error %v", rules, text, err)
	}
}

func TestCompressStopsWhenCancelled(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	text := textOf([][]uint32{make([]uint32, 1024)}, 1)
	if _, err := Compress(ctx, text, 1, func(int) { cancel() }); !errors.Is(err, context.Canceled) || len(text[0]) != 513 {
		t.Errorf("got error %v with %d symbols left, want to stop after one round", err, len(text[0]))
	}
}
