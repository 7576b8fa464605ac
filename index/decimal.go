package index

import (
	"errors"
	"strconv"

	"github.com/slpdb/slpdb/internal/decimal"
)

// A Decimal is the exact number Units / 10^Places.
type Decimal struct {
	Units  int64
	Places int
}

// ParseDecimal reads a number such as 2, -1.50 or 2.5e-3.
func ParseDecimal(text string) (Decimal, error) {
	n, err := decimal.Parse(text)
	return Decimal(n), err
}

// String returns the number with all its places or, if those are negative or
// more than any score has, with an exponent.
func (d Decimal) String() string {
	if d.Places < 0 || d.Places > 2*decimal.MaxPlaces {
		return strconv.FormatInt(d.Units, 10) + "e" + strconv.Itoa(-d.Places)
	}
	return decimal.Number(d).String()
}

// Float64 returns the nearest float.
func (d Decimal) Float64() float64 {
	f, _ := strconv.ParseFloat(d.String(), 64)
	return f
}

// fits tells whether the number, in units of a decimal place, is within the range of an int64.
func (d Decimal) fits(places int) bool {
	_, err := decimal.Number(d).Scale(places)
	return !errors.Is(err, decimal.ErrRange)
}

func validPlaces(places int) bool { return places >= 0 && places <= decimal.MaxPlaces }
