package motif

import (
	"math"
	"strings"

	"github.com/slpdb/slpdb/internal/decimal"
	"github.com/slpdb/slpdb/internal/textfile"
)

const (
	memeMatrix = "letter-probability matrix"
	// defaultSites is the number of sites that MEME assumes where none is given.
	defaultSites = 20
)

func startsMEME(l line) bool {
	return strings.HasPrefix(l.text, "MEME version") || strings.HasPrefix(l.text, memeMatrix)
}

// meme reads each MOTIF's probabilities, and multiplies them by its number of sites.
func (p *parser) meme(lines []line) error {
	var motif line // the MOTIF line that awaits its matrix, if any
	for i, l := range lines {
		switch keyword, _ := l.cut(); {
		case keyword == "MOTIF" && motif.number != 0:
			return p.lacksMatrix(motif)
		case keyword == "MOTIF":
			motif = l
		case strings.HasPrefix(l.text, memeMatrix):
			counts, err := p.memeRows(l, lines[i+1:])
			if err != nil {
				return err
			}
			_, names := motif.cut()
			if err := p.add(l, textfile.FirstWord(names), counts); err != nil {
				return err
			}
			motif = line{}
		}
	}
	if motif.number != 0 {
		return p.lacksMatrix(motif)
	}
	return nil
}

func (p *parser) lacksMatrix(motif line) error {
	return p.errorf(motif, "%s has no %s", textfile.Quote(motif.text), memeMatrix)
}

func (p *parser) memeRows(start line, rest []line) (counts [][4]float64, err error) {
	settings := map[string]float64{"alength": 4, "w": -1, "nsites": defaultSites}
	words := strings.Fields(strings.NewReplacer("=", " ", ":", " ").Replace(start.text))
	for i, key := range words[:len(words)-1] {
		if _, known := settings[key]; known {
			value, err := p.counts(start, words[i+1:i+2])
			if err != nil {
				return nil, err
			}
			settings[key] = value[0]
		}
	}
	if settings["alength"] != 4 {
		return nil, p.errorf(start, "the alphabet has %g letters; only DNA and RNA motifs are read", settings["alength"])
	}
	sites := settings["nsites"]
	if sites == 0 {
		sites = defaultSites // converters write 0 for "unknown"
	}
	for _, l := range rest {
		if !decimal.Valid(textfile.FirstWord(l.text)) {
			break
		}
		position, err := p.position(l, strings.Fields(l.text))
		if err != nil {
			return nil, err
		}
		if sum := position[0] + position[1] + position[2] + position[3]; math.Abs(sum-1) > 0.05 {
			return nil, p.errorf(l, "the probabilities add up to %.4g, not 1", sum)
		}
		for base := range position {
			position[base] *= sites
		}
		counts = append(counts, position)
	}
	if width := settings["w"]; width >= 0 && width != float64(len(counts)) {
		return nil, p.errorf(start, "the matrix has %d rows where w= says %g", len(counts), width)
	}
	return counts, nil
}
