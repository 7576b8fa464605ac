package index

import (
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

// String returns the number with all its places.
func (d Decimal) String() string { return decimal.Number(d).String() }

// Float64 returns the nearest float.
func (d Decimal) Float64() float64 {
	f, _ := strconv.ParseFloat(d.String(), 64)
	return f
}

func validPlaces(places int) bool { return places >= 0 && places <= decimal.MaxPlaces }
