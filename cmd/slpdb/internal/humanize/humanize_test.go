package humanize

import (
	"math"
	"testing"
)

func TestNumbersReadWell(t *testing.T) {
	for _, c := range []struct{ got, want string }{
		{Int(999), "999"},
		{Int(-100), "-100"},
		{Int(int64(math.MinInt64)), "-9,223,372,036,854,775,808"},
		{Decimal(-12345678, 4), "-1,234.5678"},
		{Count(1, "rule"), "1 rule"},
		{Count(1024, "rule"), "1,024 rules"},
		{Bytes(999), "999 B"},
		{Bytes(999_950), "1.0 MB"},
		{Bytes(math.MaxInt64), "9.2 EB"},
	} {
		if c.got != c.want {
			t.Errorf("got %s, want %s", c.got, c.want)
		}
	}
}
