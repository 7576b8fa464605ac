package chart

import (
	"image"
	"math"
	"strconv"

	"gonum.org/v1/plot/vg"

	"github.com/slpdb/slpdb/cmd/slpdb/internal/humanize"
	"github.com/slpdb/slpdb/index"
)

// A colourKey gives the losses of a heat map their colours.
type colourKey struct {
	title  string
	levels []level // best first
}

// A level holds the losses up to most that no earlier one holds.
type level struct {
	most  float64
	label string
	paint *image.Uniform
}

// lossSign turns scores into losses and back.
func lossSign(score index.Score) float64 {
	if lowerIsBetter(score) {
		return 1
	}
	return -1
}

func (h *HeatMap) key() colourKey {
	best, worst, missing := math.Inf(1), math.Inf(-1), false
	for _, row := range h.rows {
		for _, loss := range row.losses {
			if math.IsInf(loss, 1) {
				missing = true
			} else {
				best, worst = min(best, loss), max(worst, loss)
			}
		}
	}
	key := colourKey{title: "best " + scoreTitle(h.score)}
	if h.score == index.Hamming {
		key = colourKey{"fewest mismatches", mismatchLevels(max(worst, float64(h.MostMismatches)))}
	} else if best <= worst {
		key.levels = evenLevels(best, worst, lossSign(h.score))
	}
	// The ramp darkens steadily, so it reads in grey too. A short key takes its light
	// end only, where one mismatch does not look like a lost site.
	ramp := [mostLevels]shade{0xe9eff5, 0xfed976, 0xfd9a3c, 0xe8452a, 0xb10c3c, 0x7a1177, 0x41268f}
	for i := range key.levels {
		key.levels[i].paint = image.NewUniform(ramp[i])
	}
	if missing {
		key.levels = append(key.levels, level{math.Inf(1), h.missing(), image.NewUniform(ink)})
	}
	return key
}

// missing says why a record may have no score.
func (h *HeatMap) missing() string {
	if h.Bounded {
		return "no hit"
	} else if h.MostMismatches > 0 {
		return "over " + humanize.Int(h.MostMismatches)
	}
	return "no score"
}

const mostLevels = 7

// mismatchLevels tells the first few mismatches apart, since they decide whether a site still works.
func mismatchLevels(worst float64) (levels []level) {
	least := 0.0
	for _, most := range [mostLevels]float64{0, 1, 2, 3, 5, 10, worst} {
		if least > worst {
			break
		}
		most = min(most, worst)
		label := humanize.Int(int64(least))
		if most > least {
			label += "–" + humanize.Int(int64(most))
		}
		levels, least = append(levels, level{most: most, label: label}), most+1
	}
	return levels
}

// evenLevels splits the losses from best to worst into equal parts.
func evenLevels(best, worst, sign float64) (levels []level) {
	if best == worst {
		return []level{{most: worst, label: strconv.FormatFloat(sign*best+0, 'f', -1, 64)}}
	}
	step := (worst - best) / mostLevels
	decimals := max(0, 1-int(math.Floor(math.Log10(step))))
	edge := func(i int) string { return strconv.FormatFloat(sign*(best+float64(i)*step)+0, 'f', decimals, 64) }
	for i := range mostLevels {
		levels = append(levels, level{most: best + float64(i+1)*step, label: edge(i) + " to " + edge(i+1)})
	}
	levels[mostLevels-1].most = worst
	return levels
}

func (k colourKey) levelOf(loss float64) *level {
	i := 0
	for i < len(k.levels)-1 && loss > k.levels[i].most {
		i++
	}
	return &k.levels[i]
}

const swatch, keyGap vg.Length = 11, 14

func (k colourKey) width(t *typeface) vg.Length {
	width := t.widest(textSize, k.title)
	for _, l := range k.levels {
		width += keyGap + swatch + 4 + t.widest(textSize, l.label)
	}
	return width
}

func (k colourKey) draw(p *page, x, y vg.Length) {
	plain := pen{size: textSize, shade: ink}
	p.write(plain, x, y, k.title)
	x += p.widest(textSize, k.title)
	for _, l := range k.levels {
		x += keyGap + swatch
		p.fill(l.paint.C, box{x - swatch, y - swatch/2, x, y + swatch/2})
		p.write(plain, x+4, y, l.label)
		x += 4 + p.widest(textSize, l.label)
	}
}
