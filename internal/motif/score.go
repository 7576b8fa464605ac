package motif

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
)

const (
	// grid is the number of steps in one unit of score when tails are computed.
	grid = 2000
	// roundingPerPosition is more than fixed point may move one position's score.
	roundingPerPosition = 1e-7
	// maxWork bounds positions times grid steps. Past it the grid is made coarser.
	maxWork = 1 << 28
)

// LogOdds returns ln(((count + pseudocount·bg) / (total + pseudocount)) / bg)
// for each base at each position. The background must add up to 1.
func LogOdds(counts [][4]float64, pseudocount float64, background [4]float64) ([][4]float64, error) {
	if !(pseudocount >= 0 && pseudocount <= maxCount) {
		return nil, fmt.Errorf("the pseudocount must be from 0 to %g, not %g", maxCount, pseudocount)
	}
	if !(min(background[0], background[1], background[2], background[3]) > 0 && math.Abs(sum(background)-1) <= 0.011) {
		return nil, fmt.Errorf("the background must be four probabilities above 0 that add up to 1, not %v", background)
	}
	if len(counts) == 0 {
		return nil, errors.New("the matrix is empty")
	}
	scores := make([][4]float64, len(counts))
	for i, position := range counts {
		total := sum(position) + pseudocount
		for base, count := range position {
			if !(count >= 0) || math.IsInf(total, 0) {
				return nil, fmt.Errorf("position %d has the counts %v; each must be finite and not negative", i+1, position)
			}
			score := math.Log((count+pseudocount*background[base])/total) - math.Log(background[base])
			if math.IsInf(score, 0) || math.IsNaN(score) {
				return nil, fmt.Errorf("position %d has no count for %c, so its score is not finite; raise the pseudocount", i+1, "ACGT"[base])
			}
			scores[i][base] = score
		}
	}
	return scores, nil
}

func sum(values [4]float64) float64 { return values[0] + values[1] + values[2] + values[3] }

// Threshold returns the least score of a hit at p-value p, for scores that
// [LogOdds] made. With the matrix rounded to multiples of 1/2000, that is
// 1/2000 above the highest score whose tail probability exceeds p. If the best
// words alone are likelier than p, it admits just them and reports onlyBest.
//
// From a hundred positions or so the rounding may be coarser, to bound the time.
func Threshold(logOdds [][4]float64, background [4]float64, p float64) (minScore float64, onlyBest bool) {
	// A word's loss is how far it scores below the best, so the tail starts at loss 0.
	losses := make([][4]int, len(logOdds))
	var best, worstLoss int
	for i, position := range logOdds {
		top := int(math.Round(grid * slices.Max(position[:])))
		for base, score := range position {
			losses[i][base] = top - int(math.Round(grid*score))
		}
		best += top
		worstLoss += slices.Max(losses[i][:])
	}
	// Narrow positions first keep the distribution short for longer.
	slices.SortFunc(losses, func(a, b [4]int) int { return cmp.Compare(slices.Max(a[:]), slices.Max(b[:])) })
	everything := float64(best-worstLoss-len(logOdds)) / grid
	if p >= 1 {
		return everything, false
	}
	if _, exceeds := quantile(losses, background, p, 0); exceeds {
		return bestOnly(logOdds), true
	}

	// A coarse pass with losses rounded up bounds how much of the tail is needed.
	step := worstLoss/1024 + 1
	limit := worstLoss
	if coarse, ok := quantile(coarsen(losses, step, step-1), background, p, worstLoss/step+len(losses)); ok {
		limit = min(limit, (coarse+1)*step)
	}
	step = limit*len(losses)/maxWork + 1
	if step > 1 {
		losses, limit = coarsen(losses, step, step/2), limit/step+len(losses)
	}
	loss, ok := quantile(losses, background, p, limit)
	if !ok {
		return everything, false
	}
	return float64(best-loss*step+1) / grid, false
}

// coarsen returns (loss + bias) / step for each loss.
func coarsen(losses [][4]int, step, bias int) [][4]int {
	coarse := make([][4]int, len(losses))
	for i, position := range losses {
		for base, loss := range position {
			coarse[i][base] = (loss + bias) / step
		}
	}
	return coarse
}

// quantile returns the least loss, up to limit, that a random word stays within
// with a probability above p.
func quantile(losses [][4]int, background [4]float64, p float64, limit int) (loss int, ok bool) {
	chances, next := make([]float64, 1, limit+1), make([]float64, 0, limit+1)
	chances[0] = 1
	for _, position := range losses {
		next = next[:min(len(chances)+slices.Max(position[:]), limit+1)]
		clear(next)
		for base, loss := range position {
			if loss < len(next) {
				n := min(len(chances), len(next)-loss)
				addScaled(next[loss:loss+n], chances[:n], background[base])
			}
		}
		chances, next = next, chances
	}
	var tail float64
	for loss, chance := range chances {
		if tail += chance; tail > p {
			return loss, true
		}
	}
	return 0, false
}

func addScaled(dst, src []float64, factor float64) {
	for ; len(dst) >= 4 && len(src) >= 4; dst, src = dst[4:], src[4:] {
		dst[0] += factor * src[0]
		dst[1] += factor * src[1]
		dst[2] += factor * src[2]
		dst[3] += factor * src[3]
	}
	for i, value := range src {
		dst[i] += factor * value
	}
}

// bestOnly returns a score between those of the best words and the next best,
// far enough from the best that rounding to fixed point cannot lose them.
func bestOnly(logOdds [][4]float64) float64 {
	best, gap := 0.0, 1.0/grid
	for _, position := range logOdds {
		top := slices.Max(position[:])
		best += top
		for _, score := range position {
			if score < top {
				gap = min(gap, top-score)
			}
		}
	}
	return best - max(gap/2, float64(len(logOdds))*roundingPerPosition)
}
