package input

import (
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"
)

func TestNumbers(t *testing.T) {
	for _, c := range []struct {
		name, content string
		options       Options
		want          string
	}{
		{"x.ints", "1 2\n3,4.0\n", Options{}, "<x.ints||1 2 3 4 >"},
		{"x.ints", "", Options{}, "<x.ints||>"},
		{"x.ints", "1 2\n3 4\n", Options{Columns: []string{"2"}}, "<x.ints||2 4 >"},
		{"x.csv", "5,2,-4\n", Options{}, "<x.csv||5 2 -4 >"},
		{"x.csv", "", Options{}, "x.csv: found no column of numbers"},
		{"-", "1 2 3\n4\n", Options{Format: "numbers"}, "<-||1 2 3 4 >"},
		{"-", "1,2\n3,4\n", Options{Format: "numbers"}, "-:1: several columns hold numbers"},
		{"x.dat", "a,b\n1,2\n3,4\n", Options{Columns: []string{"b", "a"}}, "<b||2 4 ><a||1 3 >"},
		{"x.csv", "v\n1.5\n-2\n1e-2\n", Options{Decimals: 2}, "<v||150 -200 1 >"},
		{"x.csv", "v\n1\n1.5\n2.125\n", Options{}, "x.csv:3: 1.5 is not an integer; pass --decimals 3"},
		{"x.csv", "v\n1.25\n", Options{Decimals: 1}, "x.csv:2: 1.25 has more decimal places than 1; pass --decimals 2"},
		{"x.ints", "1e-19", Options{}, "x.ints:1: 0.0000000000000000001 has decimals, and the file needs 19 places"},
		{"x.ints", "10", Options{Decimals: 18}, "x.ints:1: 10 does not fit in 64 bits with 18 decimal places; lower --decimals"},
	} {
		check(t, c.name, c.content, c.options, c.want)
	}
}

func TestSpooledColumnsComeBackWhole(t *testing.T) {
	random := rand.New(rand.NewPCG(7, 8))
	var content strings.Builder
	var columns [3]strings.Builder
	content.WriteString("a\tb\tc\n")
	for range 30000 {
		for i := range columns {
			value := int64(random.Uint64()) >> (random.IntN(2) * random.IntN(64))
			fmt.Fprintf(&content, "%d%c", value, "\t\t\n"[i])
			fmt.Fprintf(&columns[i], "%d ", value)
		}
	}
	want := fmt.Sprintf("<c||%s><a||%s><b||%s>", &columns[2], &columns[0], &columns[1])
	check(t, "x.tsv", content.String(), Options{Columns: []string{"3", "A", "b"}}, want)
}
