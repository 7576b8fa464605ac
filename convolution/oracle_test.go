package convolution

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/slpdb/slpdb/slp"
)

// bruteScore scores one window straight from the definition.
func bruteScore(p *Pattern, window []int64) (score int64) {
	for j, symbol := range window {
		if to, ok := p.Aliases[symbol]; ok {
			symbol = to
		}
		switch p.Scoring {
		case Dot:
			score += p.Symbols[j] * symbol
		case L2:
			symbol *= max(p.TextScale, 1)
			score += (p.Symbols[j] - symbol) * (p.Symbols[j] - symbol)
		case Hamming:
			matches, listed := p.Matches[p.Symbols[j]]
			if !listed {
				matches = p.Symbols[j : j+1]
			}
			if !slices.Contains(matches, symbol) && !slices.Contains(p.Wildcards, p.Symbols[j]) && !slices.Contains(p.TextWildcards, symbol) {
				score++
			}
		case Table:
			k := slices.Index(p.Alphabet, symbol)
			if k < 0 {
				return NoScore
			}
			score += p.Rows[j][k]
		}
	}
	return score
}

func bruteScores(p *Pattern, text []int64) []int64 {
	var scores []int64
	for i := 0; i+p.Len() <= len(text); i++ {
		scores = append(scores, bruteScore(p, text[i:i+p.Len()]))
	}
	return scores
}

func pick[T any](rng *rand.Rand, choices ...T) T { return choices[rng.IntN(len(choices))] }

// randomAlphabet covers each width of label, and alphabets past one shuffle and past a byte.
func randomAlphabet(rng *rand.Rand) []int64 {
	size := pick(rng, 1, 2, 2, 4, 4, 5, 20, 40, 600)
	low, span := int64(60), int64(40)
	switch rng.IntN(7) {
	case 0:
		low, span = -100, 200
	case 1:
		low, span = 1000, 3000
	case 2:
		low, span = -1<<24, 1<<25
	case 3:
		low, span = 0, 256
	}
	alphabet := make([]int64, size)
	for i := range alphabet {
		alphabet[i] = low + rng.Int64N(span)
	}
	slices.Sort(alphabet)
	return slices.Compact(alphabet)
}

// randomRecords makes near-copies with runs and periods, and records of every small length.
func randomRecords(rng *rand.Rand, alphabet []int64, length int) [][]int64 {
	base := make([]int64, rng.IntN(length)+1)
	for i := range base {
		base[i] = pick(rng, alphabet...)
	}
	records := make([][]int64, 1+rng.IntN(7))
	for r := range records {
		record := slices.Clone(base)
		for range rng.IntN(4) {
			at := rng.IntN(len(record))
			record[at] = pick(rng, alphabet...)
			if period := rng.IntN(8); period > 0 && period < 4 {
				for i := at + period; i < min(len(record), at+length/3); i++ {
					record[i] = record[i-period]
				}
			}
		}
		switch records[r] = record; rng.IntN(6) {
		case 0:
			records[r] = record[:rng.IntN(min(len(record), 12))]
		case 1:
			records[r] = record[rng.IntN(len(record)):]
		case 2:
			records[r] = record[:rng.IntN(len(record))]
		case 3:
			base = record
		}
	}
	return records
}

func compress(t testing.TB, records [][]int64) *slp.Grammar {
	b := slp.NewBuilder(t.Context(), nil)
	for _, record := range records {
		must(t, b.WriteSymbols(record))
		must(t, b.EndRecord())
	}
	g, err := b.Finish()
	must(t, err)
	return g
}

// randomGrammar joins rules at random, which gives shapes that no compressor would.
func randomGrammar(t testing.TB, rng *rand.Rand, alphabet []int64, length int) (*slp.Grammar, [][]int64) {
	var a slp.Assembler
	var ids []slp.ID
	var texts [][]int64
	for _, symbol := range alphabet[:min(len(alphabet), 30)] {
		ids, texts = append(ids, a.Terminal(symbol)), append(texts, []int64{symbol})
	}
	for range rng.IntN(length/2 + 1) {
		left, right := len(ids)-1-rng.IntN(min(len(ids), 3)), rng.IntN(len(ids))
		if rng.IntN(2) == 0 {
			left, right = right, left
		}
		if len(texts[left])+len(texts[right]) <= 2*length {
			ids, texts = append(ids, a.Concat(ids[left], ids[right])), append(texts, slices.Concat(texts[left], texts[right]))
		}
	}
	var records [][]int64
	for _, i := range []int{rng.IntN(len(ids)), len(ids) - 1, rng.IntN(len(ids))} {
		a.Record(ids[i])
		records = append(records, texts[i])
	}
	g, err := a.Grammar()
	must(t, err)
	return g, records
}

// randomPattern mostly copies a window, so that tight thresholds have hits.
func randomPattern(rng *rand.Rand, alphabet []int64, records [][]int64, m int) *Pattern {
	p := &Pattern{Scoring: pick(rng, Dot, Hamming, Hamming, L2, Table), Symbols: make([]int64, m)}
	source := pick(rng, records...)
	source = source[rng.IntN(max(1, len(source)-m+1)):]
	for j := range p.Symbols {
		if j < len(source) && rng.IntN(m+1) > 0 {
			p.Symbols[j] = source[j]
		} else {
			p.Symbols[j] = pick(rng, alphabet...) + rng.Int64N(2)
		}
	}
	if rng.IntN(4) == 0 {
		p.Aliases = map[int64]int64{pick(rng, alphabet...): pick(rng, alphabet[0], alphabet[0]+300)}
	}
	size := pick[int64](rng, 3, 300, 1<<20, 1<<28)
	switch p.Scoring {
	case Dot:
		for j := range p.Symbols {
			p.Symbols[j] = rng.Int64N(2*size) - size
		}
	case L2:
		p.TextScale = pick[int64](rng, 0, 1, 3)
	case Hamming:
		if rng.IntN(3) == 0 {
			p.Wildcards = []int64{pick(rng, p.Symbols...)}
		}
		if rng.IntN(3) == 0 {
			p.TextWildcards = []int64{pick(rng, alphabet...)}
		}
		if rng.IntN(3) == 0 {
			p.Matches = map[int64][]int64{pick(rng, p.Symbols...): {pick(rng, alphabet...), pick(rng, alphabet...)}}
		}
	case Table:
		p.Symbols, p.Alphabet = nil, alphabet[rng.IntN(min(2, len(alphabet))):]
		for range m {
			row := make([]int64, len(p.Alphabet))
			for k := range row {
				row[k] = rng.Int64N(2*size) - size
			}
			p.Rows = append(p.Rows, row)
		}
	}
	return p
}

// randomTuning forces small blocks, FFTs and subtraction on small input.
func randomTuning(t *testing.T, rng *rand.Rand) {
	saved := tuning
	t.Cleanup(func() { tuning = saved })
	tuning.blockWindows = pick(rng, 1, 7, 100, 1<<15)
	tuning.ownersPerJob = pick(rng, 64, 1<<14)
	tuning.fftBias = pick(rng, 0, 0.001, 1, 1e9)
	tuning.filterTerms, tuning.keptSymbols = pick(rng, 2, 1<<10), pick(rng, 0, 1<<20)
	if rng.IntN(2) == 0 {
		tuning.subtractFrom, tuning.subtractGain = 1, 0
	}
}

func must(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}
