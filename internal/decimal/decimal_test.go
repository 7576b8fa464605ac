package decimal

import (
	"errors"
	"math"
	"math/big"
	"math/rand/v2"
	"strings"
	"testing"
)

func TestParse(t *testing.T) {
	for text, want := range map[string]Number{
		"0": {}, "-0.00": {}, "0e999999999999999999999": {}, "+007": {7, 0}, "12.0": {12, 0}, "1200": {1200, 0},
		"5.": {5, 0}, ".50": {5, 1}, "−1.25": {-125, 2}, "2.5e-3": {25, 4}, "1.5E+02": {150, 0}, "100e-2": {1, 0},
		"9223372036854775807": {math.MaxInt64, 0}, "-9223372036854775808": {math.MinInt64, 0},
		"1.000000000000000000000000000000": {1, 0}, "0.000000000000000000000000000001": {1, 30},
	} {
		if got, err := Parse(text); got != want || err != nil {
			t.Errorf("Parse(%q) = %v, %v", text, got, err)
		}
	}
	for want, texts := range map[error][]string{
		ErrSyntax: {"", "-", ".", "e5", "1e", "1e+", "1.2.3", "1,5", " 1", "0x10", "1_000", "NaN", "inf", "--1"},
		ErrRange:  {"9223372036854775808", "-9223372036854775809", "1e19", "1e-401", "1e99999999999999999999", "0.12345678901234567890123"},
	} {
		for _, text := range texts {
			if _, err := Parse(text); !errors.Is(err, want) || Valid(text) != (want == ErrRange) {
				t.Errorf("Parse(%q): got %v, want %v", text, err, want)
			}
		}
	}
}

func exact(units int64, places int) *big.Rat {
	power := new(big.Int).Exp(big.NewInt(10), big.NewInt(int64(max(places, -places))), nil)
	if places < 0 {
		return new(big.Rat).SetInt(power.Mul(power, big.NewInt(units)))
	}
	return new(big.Rat).SetFrac(big.NewInt(units), power)
}

func saturate(x *big.Int) int64 {
	switch {
	case x.IsInt64():
		return x.Int64()
	case x.Sign() < 0:
		return math.MinInt64
	}
	return math.MaxInt64
}

func TestAgainstRationals(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for i := range 20000 {
		n, places := Number{int64(random.Uint64()) >> random.IntN(64), random.IntN(22)}, random.IntN(22)
		if i < 500 {
			n.Units = math.MinInt64
		}
		scaled := exact(n.Units, n.Places-places)
		floor := new(big.Int).Div(scaled.Num(), scaled.Denom())
		ceil := new(big.Int).Set(floor)
		if !scaled.IsInt() {
			ceil.Add(ceil, big.NewInt(1))
		}
		if n.Floor(places) != saturate(floor) || n.Ceil(places) != saturate(ceil) {
			t.Fatalf("%v at %d places: floor %d, ceil %d", n, places, n.Floor(places), n.Ceil(places))
		}
		got, err := n.Scale(places)
		if fits := scaled.IsInt() && floor.IsInt64(); fits != (err == nil) || fits && got != floor.Int64() {
			t.Fatalf("%v.Scale(%d) = %d, %v", n, places, got, err)
		}
		if got, want := string(Append([]byte("x"), n.Units, n.Places)), "x"+exact(n.Units, n.Places).FloatString(n.Places); got != want {
			t.Fatalf("got %s, want %s", got, want)
		}
	}
}

func FuzzParse(f *testing.F) {
	f.Add("-12.50e-3")
	f.Add("9223372036854775807")
	f.Fuzz(func(t *testing.T, text string) {
		n, err := Parse(text)
		if err != nil || n.Units == 0 && strings.ContainsAny(text, "eE") {
			return
		}
		want, ok := new(big.Rat).SetString(strings.ReplaceAll(text, "−", "-"))
		if !ok || want.Cmp(exact(n.Units, n.Places)) != 0 || n.Places > 0 && n.Units%10 == 0 {
			t.Fatalf("Parse(%q) = %#v, want %v", text, n, want)
		}
	})
}

func BenchmarkAppend(b *testing.B) {
	var buffer []byte
	for b.Loop() {
		buffer = Append(buffer[:0], -1234567, 4)
	}
}
