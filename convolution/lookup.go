package convolution

import (
	"math/bits"
	"slices"

	"github.com/slpdb/slpdb/internal/kernel"
)

const (
	// planeClasses is how many classes one 16-entry shuffle tells apart, beside "none of them".
	planeClasses     = 15
	maxLookupClasses = 256
)

// A lookupScorer scores a tally by table shuffles. The text is rewritten once for
// each 15 classes, and weights are added a byte at a time.
type lookupScorer struct {
	tally    *tally
	constant int64
	planes   []lookupPlane
}

type lookupPlane struct {
	translation kernel.Translation
	limbs       [8][]kernel.Lookup
}

// lookupCost bounds the cost of a lookupScorer without building it.
func lookupCost(t *tally) float64 {
	costs, total := kernel.Cost(), 0.0
	for classes := range slices.Chunk(t.marks[1:], planeClasses) {
		terms, widest := 0, uint64(0)
		for _, marks := range classes {
			terms += len(marks)
			for _, m := range marks {
				widest |= distance(m.weight, 0)
			}
		}
		limbs := float64((bits.Len64(widest) + 7) / 8)
		total += limbs * (costs.Pass + costs.LookupAdd*float64(min(terms, t.length)))
	}
	return total
}

func newLookupScorer(t *tally) *lookupScorer {
	l := &lookupScorer{tally: t, constant: t.constant}
	for first := 1; first < len(t.marks); first += planeClasses {
		plane := lookupPlane{translation: t.planeTranslation(first)}
		for offset, row := range t.planeRows(first) {
			least := slices.Min(row[:])
			l.constant += least
			for limb := range plane.limbs {
				term := kernel.Lookup{Offset: int32(offset)}
				for class, weight := range row {
					term.Table[class] = byte(uint64(weight-least) >> (8 * limb))
				}
				if term.Table != [16]byte{} {
					plane.limbs[limb] = append(plane.limbs[limb], term)
				}
			}
		}
		l.planes = append(l.planes, plane)
	}
	return l
}

// planeRows returns, by offset, the weights of the classes from first on, numbered from 1.
func (t *tally) planeRows(first int) [][16]int64 {
	rows := make([][16]int64, t.length)
	for i, marks := range t.marks[first:min(len(t.marks), first+planeClasses)] {
		for _, m := range marks {
			rows[m.offset][i+1] = m.weight
		}
	}
	return rows
}

// planeTranslation numbers the classes from first on as planeRows does. It reads
// the text itself if that is bytes, and else its classes.
func (t *tally) planeTranslation(first int) kernel.Translation {
	inPlane := func(class int64) byte {
		if class < int64(first) || class >= int64(first+planeClasses) {
			return 0
		}
		return byte(class - int64(first) + 1)
	}
	if t.text.areBytes() {
		return translation(t.text, func(symbol int64) byte { return inPlane(int64(t.dense[symbol-t.text.low])) })
	}
	return translation(symbols{0, int64(len(t.marks) - 1)}, inPlane)
}

func (l *lookupScorer) cost() float64 { return lookupCost(l.tally) }

func (l *lookupScorer) step() int { return 1 }

func (l *lookupScorer) score(out []int64, t text, s *scratch) {
	source := t.bytes
	if t.wide != nil {
		s.recoded = resize(s.recoded, len(t.wide))
		classify(l.tally, s.recoded, t.wide)
		source = s.recoded
	}
	fill(out, l.constant)
	s.planes = resize(s.planes, len(source))
	for i := range l.planes {
		plane := &l.planes[i]
		plane.translation.Apply(s.planes, source)
		for limb, terms := range plane.limbs {
			if len(terms) > 0 {
				kernel.LookupAdd(out, s.planes, terms, uint(8*limb))
			}
		}
	}
}
