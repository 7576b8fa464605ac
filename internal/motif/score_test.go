package motif

import (
	"fmt"
	"maps"
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

var uniform = [4]float64{0.25, 0.25, 0.25, 0.25}

func TestLogOdds(t *testing.T) {
	scores, err := LogOdds([][4]float64{{4, 1, 2, 3}}, 0.01, uniform)
	if got := fmt.Sprintf("%.4f", scores); err != nil || got != "[[0.4696 -0.9148 -0.2229 0.1822]]" {
		t.Errorf("got %s, %v", got, err)
	}
	for _, c := range []struct {
		counts, background [4]float64
		pseudocount        float64
	}{
		{[4]float64{1, 0, 1, 1}, uniform, 0},
		{[4]float64{1, -1, 9, 9}, uniform, 100},
		{[4]float64{1, 1, 1, math.NaN()}, uniform, 1},
		{uniform, uniform, -0.1},
		{uniform, [4]float64{0.5, 0.5, 0, 0}, 1},
		{uniform, [4]float64{1, 1, 1, 1}, 1},
	} {
		if scores, err := LogOdds([][4]float64{c.counts}, c.pseudocount, c.background); err == nil {
			t.Errorf("%v: got %v, want an error", c, scores)
		}
	}
}

func randomScores(t testing.TB, random *rand.Rand, length int, background [4]float64) [][4]float64 {
	counts := make([][4]float64, length)
	for i := range counts {
		for base := range 4 {
			counts[i][base] = float64(random.IntN(1 << random.IntN(8)))
		}
	}
	scores, err := LogOdds(counts, 0.01, background)
	if err != nil {
		t.Fatal(err)
	}
	return scores
}

// eachWord visits every word's score, summed after round, and its probability.
func eachWord(scores [][4]float64, background [4]float64, round func(float64) float64, visit func(score, chance float64)) {
	for word := range 1 << (2 * len(scores)) {
		score, chance := 0.0, 1.0
		for i, position := range scores {
			base := word >> (2 * i) & 3
			score, chance = score+round(position[base]), chance*background[base]
		}
		visit(score, chance)
	}
}

func TestThresholdAgainstEveryWord(t *testing.T) {
	random := rand.New(rand.NewPCG(9, 10))
	for round := range 300 {
		// Sums of these are exact, so ties with p fall the same way in both computations.
		background := [][4]float64{uniform, {0.375, 0.125, 0.125, 0.375}}[round%2]
		scores := randomScores(t, random, 1+random.IntN(7), background)
		p := []float64{0.9, 0.25, 0.01, 1.0 / 1024, 1e-4}[random.IntN(5)]
		chances := map[float64]float64{}
		eachWord(scores, background, func(x float64) float64 { return math.Round(x * 2000) }, func(score, chance float64) { chances[score] += chance })
		levels := slices.Sorted(maps.Keys(chances))
		level := len(levels) - 1
		for tail := chances[levels[level]]; tail <= p; tail += chances[levels[level]] {
			level--
		}
		got, onlyBest := Threshold(scores, background, p)
		if onlyBest != (level == len(levels)-1) || !onlyBest && got != (levels[level]+1)/2000 {
			t.Fatalf("%v at %g: got %v, %v; want %v", scores, p, got, onlyBest, (levels[level]+1)/2000)
		}
		if onlyBest {
			checkOnlyBest(t, scores, got)
		}
	}
}

// checkOnlyBest checks that, in fixed point, minScore admits the best words and no others.
func checkOnlyBest(t *testing.T, scores [][4]float64, minScore float64) {
	fixed := func(x float64) float64 { return math.Round(x * 1e7) }
	var best float64
	for _, position := range scores {
		best += fixed(slices.Max(position[:]))
	}
	eachWord(scores, uniform, fixed, func(score, _ float64) {
		if (score >= math.Ceil(minScore*1e7)) != (score == best) {
			t.Fatalf("%v: %v is misjudged by %v", scores, score, minScore)
		}
	})
}

func TestThresholdOfCertaintyAdmitsEveryWord(t *testing.T) {
	scores := randomScores(t, rand.New(rand.NewPCG(1, 1)), 5, uniform)
	minScore, _ := Threshold(scores, uniform, 1)
	eachWord(scores, uniform, func(x float64) float64 { return x }, func(score, _ float64) {
		if score < minScore {
			t.Fatalf("%v is below %v", score, minScore)
		}
	})
}

// A long matrix takes the coarser grid. With two scores a position, its tail is binomial.
func TestThresholdOfLongMatrix(t *testing.T) {
	const length, p = 1000, 1e-4
	scores := slices.Repeat([][4]float64{{1, -1, -1, -1}}, length)
	logFactorial := func(n int) float64 { x, _ := math.Lgamma(float64(n + 1)); return x }
	matches := length + 1
	for tail := 0.0; tail <= p; {
		matches--
		tail += math.Exp(logFactorial(length) - logFactorial(matches) - logFactorial(length-matches) +
			float64(matches)*math.Log(0.25) + float64(length-matches)*math.Log(0.75))
	}
	if got, _ := Threshold(scores, uniform, p); math.Abs(got-float64(2*matches-length)) > 2 {
		t.Errorf("got %v, want about %d", got, 2*matches-length)
	}
}

func BenchmarkThreshold(b *testing.B) {
	for _, length := range []int{10, 20, 100, MaxLength} {
		b.Run(fmt.Sprint("length=", length), func(b *testing.B) {
			scores := randomScores(b, rand.New(rand.NewPCG(1, 1)), length, uniform)
			for b.Loop() {
				Threshold(scores, uniform, 1e-4)
			}
		})
	}
}
