package numberfile

import (
	"errors"
	"fmt"
	"strings"

	"github.com/slpdb/slpdb/internal/decimal"
	"github.com/slpdb/slpdb/internal/textfile"
)

func isDigit(c byte) bool { return c-'0' < 10 }

// isExcelError reports whether cell is what a spreadsheet writes for a failed formula.
func isExcelError(cell string) bool {
	switch cell {
	case "#N/A", "#DIV/0!", "#VALUE!", "#NUM!", "#REF!", "#NAME?", "#NULL!":
		return true
	}
	return false
}

// isMissing reports whether cell is a usual mark for "no value".
func isMissing(cell string) bool {
	switch strings.ToLower(cell) {
	case "", "na", "n/a", "nan", "null", "none", "nil", "inf", "-inf", "-", "--", "?", ".":
		return true
	}
	return isExcelError(cell)
}

// isTotal reports whether cell labels the row that a spreadsheet adds below its data.
func isTotal(cell string) bool {
	if cell == "" || isDigit(cell[0]) {
		return false
	}
	switch strings.ToLower(strings.TrimSuffix(cell, ":")) {
	case "total", "totals", "subtotal", "grand total", "sum", "average", "mean":
		return true
	}
	return false
}

// looksNumeric reports whether a person would call cell a number, even one that
// parseCell refuses. Such a column must not be passed over as text.
func looksNumeric(cell string) bool {
	if len(cell) > MaxValueSize || !strings.ContainsAny(cell, "0123456789") {
		return false
	}
	cell = strings.Trim(cell, "$€£%()' \u00a0")
	return decimal.Valid(strings.Replace(cell, ",", ".", 1)) || decimal.Valid(strings.Replace(ungroup(cell), ",", ".", 1))
}

// ungroup removes the marks that stand between a digit and exactly three more.
func ungroup(cell string) string {
	var plain strings.Builder
	for i, r := range cell {
		if strings.ContainsRune(",.' \u00a0\u202f\u2019", r) && i > 0 && isDigit(cell[i-1]) {
			rest := cell[i+len(string(r)):]
			if len(rest)-len(strings.TrimLeft(rest, "0123456789")) == 3 {
				continue
			}
		}
		plain.WriteRune(r)
	}
	return plain.String()
}

// hasDecimalComma reports whether cell is a number with a decimal comma, and
// whether that comma could not instead part thousands, as in 1,234.
func hasDecimalComma(cell string) (possibly, surely bool) {
	whole, fraction, found := strings.Cut(cell, ",")
	if !found || !decimal.Valid(whole+"."+fraction) {
		return false, false
	}
	whole = strings.TrimLeft(whole, "+-\u2212")
	return true, len(fraction) != 3 || len(whole) > 3 || whole == "" || whole[0] == '0'
}

// A notation says what a column's marks mean, as far as it has shown.
type notation struct{ point, comma bool }

// parse reads a cell. A column may use either decimal mark, but not both, since
// then one of them parts thousands.
func (s *notation) parse(cell string) (decimal.Number, error) {
	n, err := decimal.Parse(cell)
	if err == nil {
		if strings.IndexByte(cell, '.') < 0 {
			return n, nil
		}
		if s.point = true; !s.comma {
			return n, nil
		}
	} else if possibly, surely := hasDecimalComma(cell); possibly && !s.point && (surely || s.comma) {
		s.comma = true
		return decimal.Parse(strings.Replace(cell, ",", ".", 1))
	}
	switch {
	case cell == "":
		return n, errors.New("the cell is empty; fill it in or remove the row")
	case errors.Is(err, decimal.ErrRange):
		return n, err
	case looksNumeric(cell):
		return n, fmt.Errorf("%s is ambiguous; save plain numbers, with one kind of decimal mark and no thousands separators or units", textfile.Quote(cell))
	}
	return n, fmt.Errorf(`%w; correct it, or start the line with "#" to skip it`, err)
}
