// Package decimal reads and writes decimal numbers as exact fixed point.
package decimal

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/slpdb/slpdb/internal/textfile"
)

// MaxPlaces bounds the decimal places of a [Number], past any that a float64 prints with.
const MaxPlaces = 400

var (
	// ErrSyntax reports text that is not a number.
	ErrSyntax = errors.New("is not a number")
	// ErrRange reports a number that does not fit an int64 in fixed point.
	ErrRange = errors.New("does not fit in 64 bits")
	// ErrInexact reports a number that scaling would round.
	ErrInexact = errors.New("has more decimal places")
)

// A Number is Units / 10^Places.
type Number struct {
	Units  int64
	Places int
}

// Parse reads a number such as -12, +1.50 or 2.5e-3 exactly, with the fewest
// places that hold it. The minus may be U+2212.
func Parse(text string) (Number, error) {
	n, err := parse(text)
	if err != nil {
		return Number{}, fmt.Errorf("%s %w", textfile.Quote(text), err)
	}
	return n, nil
}

// Valid reports whether text is written as a number, however large.
func Valid(text string) bool {
	_, err := parse(text)
	return err != ErrSyntax
}

func parse(text string) (Number, error) {
	text, negative := cutSign(text)
	var (
		magnitude     uint64
		digits        int
		zeros         int // read but not yet multiplied in, since trailing ones cost no range
		places        int
		point, tooBig bool
		i             int
	)
	for ; i < len(text); i++ {
		c := text[i]
		if c == '.' && !point {
			point = true
			continue
		}
		if c-'0' > 9 {
			break
		}
		digits++
		zeros++
		if point {
			places++
		}
		if c != '0' {
			var fits bool
			magnitude, fits = shift(magnitude, zeros)
			tooBig = tooBig || !fits
			magnitude += uint64(c - '0')
			zeros = 0
		}
	}
	exponent, ok := parseExponent(text[i:])
	if digits == 0 || !ok {
		return Number{}, ErrSyntax
	}
	if magnitude == 0 && !tooBig {
		return Number{}, nil
	}
	places -= zeros + exponent
	magnitude, fits := shift(magnitude, -places)
	units, signedFits := signed(magnitude, negative)
	if tooBig || !fits || !signedFits || places > MaxPlaces {
		return Number{}, ErrRange
	}
	return Number{units, max(places, 0)}, nil
}

func cutSign(text string) (rest string, negative bool) {
	if text == "" || text[0]-'0' <= 9 {
		return text, false
	}
	if text[0] == '-' || text[0] == '+' {
		return text[1:], text[0] == '-'
	}
	return strings.CutPrefix(text, "\u2212")
}

// parseExponent reads "e-3" or nothing. It saturates far outside any range.
func parseExponent(text string) (exponent int, ok bool) {
	if text == "" {
		return 0, true
	}
	digits, negative := cutSign(text[1:])
	if text[0]|0x20 != 'e' || digits == "" {
		return 0, false
	}
	for _, c := range []byte(digits) {
		if c-'0' > 9 {
			return 0, false
		}
		exponent = min(exponent*10+int(c-'0'), 1<<40)
	}
	if negative {
		return -exponent, true
	}
	return exponent, true
}

// shift multiplies by 10^places, if places is positive, and reports whether
// the product is at most 2^63.
func shift(magnitude uint64, places int) (uint64, bool) {
	for ; places > 0 && magnitude != 0; places-- {
		if magnitude > 1<<63/10 {
			return 0, false
		}
		magnitude *= 10
	}
	return magnitude, true
}

func signed(magnitude uint64, negative bool) (units int64, fits bool) {
	if negative {
		return -int64(magnitude), magnitude <= 1<<63
	}
	return int64(magnitude), magnitude < 1<<63
}

func abs(units int64) uint64 {
	if units < 0 {
		return -uint64(units)
	}
	return uint64(units)
}

// truncate returns n·10^places rounded toward zero. If that does not fit, it
// returns the nearest int64 and ErrRange; if it was rounded, ErrInexact.
func (n Number) truncate(places int) (units int64, err error) {
	units = n.Units
	for p := n.Places; p > places && units != 0; p-- {
		if units%10 != 0 {
			err = ErrInexact
		}
		units /= 10
	}
	magnitude, fits := shift(abs(units), places-n.Places)
	units, signedFits := signed(magnitude, n.Units < 0)
	switch {
	case fits && signedFits:
		return units, err
	case n.Units < 0:
		return math.MinInt64, ErrRange
	}
	return math.MaxInt64, ErrRange
}

// Scale returns n·10^places, or an error if that is not an int64.
func (n Number) Scale(places int) (int64, error) {
	switch units, err := n.truncate(places); err {
	case nil:
		return units, nil
	case ErrInexact:
		return 0, fmt.Errorf("%v %w than %d", n, err, places)
	default:
		return 0, fmt.Errorf("%v %w with %d decimal places", n, err, places)
	}
}

// Floor returns n·10^places rounded down, or the nearest int64 if that does not fit.
func (n Number) Floor(places int) int64 {
	units, err := n.truncate(places)
	if err == ErrInexact && n.Units < 0 {
		units--
	}
	return units
}

// Ceil returns n·10^places rounded up, or the nearest int64 if that does not fit.
func (n Number) Ceil(places int) int64 {
	units, err := n.truncate(places)
	if err == ErrInexact && n.Units > 0 {
		units++
	}
	return units
}

// String returns the number with all its places.
func (n Number) String() string { return string(Append(nil, n.Units, n.Places)) }

// Append appends units / 10^places to dst, with exactly that many decimals.
func Append(dst []byte, units int64, places int) []byte {
	if places <= 0 {
		return strconv.AppendInt(dst, units, 10)
	}
	if units < 0 {
		dst = append(dst, '-')
	}
	var buffer [20]byte
	digits := strconv.AppendUint(buffer[:0], abs(units), 10)
	dst = slices.Grow(dst, len(digits)+places+2)
	if whole := len(digits) - places; whole > 0 {
		dst = append(append(dst, digits[:whole]...), '.')
		return append(dst, digits[whole:]...)
	}
	dst = append(dst, "0."...)
	for range places - len(digits) {
		dst = append(dst, '0')
	}
	return append(dst, digits...)
}
