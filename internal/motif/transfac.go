package motif

import (
	"cmp"
	"slices"
	"strconv"
	"strings"

	"github.com/slpdb/slpdb/internal/decimal"
	"github.com/slpdb/slpdb/internal/textfile"
)

func startsTRANSFAC(l line) bool {
	keyword, _ := l.cut()
	return keyword == "P0" || keyword == "PO"
}

// transfac reads entries that end in "//". Each is named by its AC line, or else its ID.
func (p *parser) transfac(lines []line) error {
	for len(lines) > 0 {
		end := slices.IndexFunc(lines, func(l line) bool { return l.text == "//" })
		if end < 0 {
			// Some tools end the last entry with XX; after anything else, rows may be missing.
			if last := lines[len(lines)-1]; last.text != "XX" {
				return p.errorf(last, `the file is cut off: its last entry does not end with "//"`)
			}
			return p.transfacEntry(lines)
		}
		if err := p.transfacEntry(lines[:end]); err != nil {
			return err
		}
		lines = lines[end+1:]
	}
	return nil
}

func (p *parser) transfacEntry(lines []line) error {
	var (
		names  = map[string]string{}
		order  [4]int
		start  line // the P0 line
		counts [][4]float64
		last   int // the number of the last position
	)
	for _, l := range lines {
		keyword, rest := l.cut()
		number, err := strconv.Atoi(keyword)
		switch {
		case keyword == "AC" || keyword == "ID" || keyword == "NA" || keyword == "DE":
			names[keyword] = cmp.Or(names[keyword], textfile.FirstWord(rest))
		case startsTRANSFAC(l):
			if start.number != 0 {
				return p.errorf(l, `a second matrix in one entry; end each with "//"`)
			}
			var ok bool
			if order, ok = baseOrder(strings.Fields(rest)); !ok {
				return p.errorf(l, "expected the columns A, C, G and T, found %s", textfile.Quote(rest))
			}
			start = l
		case err != nil: // an annotation
		case start.number == 0:
			return p.errorf(l, "counts come before the P0 line that names their columns")
		case number != last+1 && (counts != nil || number != 0):
			return p.errorf(l, "expected position %d, found %d", last+1, number)
		default:
			position, err := p.transfacRow(l, rest, order)
			if err != nil {
				return err
			}
			counts, last = append(counts, position), number
		}
	}
	id := cmp.Or(names["AC"], names["ID"], names["NA"], names["DE"])
	if id == "" && start.number == 0 {
		return nil // the release notes that open the file
	}
	return p.add(cmp.Or(start, lines[0]), id, counts)
}

func (p *parser) transfacRow(l line, text string, order [4]int) (position [4]float64, err error) {
	words := strings.Fields(text)
	if len(words) == 5 && !decimal.Valid(words[4]) {
		words = words[:4] // without the consensus letter
	}
	values, err := p.position(l, words)
	for i, base := range order {
		position[base] = values[i]
	}
	return position, err
}
