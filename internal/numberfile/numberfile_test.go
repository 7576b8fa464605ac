package numberfile

import (
	"fmt"
	"strings"
	"testing"

	"github.com/slpdb/slpdb/internal/decimal"
)

// gather returns the numbers that read yields, or its error.
func gather(read func(Yield) error) (string, error) {
	var values []string
	err := read(func(_, _ int, n decimal.Number) error {
		values = append(values, n.String())
		return nil
	})
	return strings.Join(values, " "), err
}

func readList(content string) (string, error) {
	return gather(func(yield Yield) error { return List("x", strings.NewReader(content), yield) })
}

func readTable(content string, selectors ...string) (string, error) {
	table, err := OpenTable("x", strings.NewReader(content), selectors)
	if err != nil {
		return "", err
	}
	values, err := gather(table.Read)
	return strings.Join(table.Names(), ",") + "=" + values, err
}

// check compares got with want, or else finds want at the start of the error.
func check(t *testing.T, content, got string, err error, want string) {
	t.Helper()
	if err != nil && !(strings.HasPrefix(want, "x:") && strings.HasPrefix(err.Error(), want)) || err == nil && got != want {
		t.Errorf("%.80q: got %.80q, %v; want %.80q", content, got, err, want)
	}
}

func TestList(t *testing.T) {
	for content, want := range map[string]string{
		"":                                      "",
		"\ufeff1, 2,\r\n\t−3 +4.0 \"5\",\x1a":   "1 2 -3 4 5",
		"# a, b\n;c\n1 #2,,\n3\u00a0":           "1 3",
		"#" + strings.Repeat("-", 5000) + "\n1": "1",
		strings.Repeat("123 ", 50000):           strings.TrimSpace(strings.Repeat("123 ", 50000)),
		"1\n2,,3":                               "x:2: a value is missing before a comma",
		"1\r\r#N/A":                             `x:3: "#N/A" is not a number`,
		"1,5;2,5":                               `x:1: "5;2" is not a number`,
		"1e30":                                  `x:1: "1e30" does not fit`,
		strings.Repeat("0", 2000):               `x:1: "0000000000000000000000000000000000000000"... is longer than the limit`,
	} {
		got, err := readList(content)
		check(t, content, got, err, want)
	}
}

func TestTablesAsPeopleSaveThem(t *testing.T) {
	for _, content := range []string{
		"time,load\n2026-01-01,1.5\n2026-01-02,-2\n",
		"\ufefftime , load \r\n\r\n2026-01-01 , 1.50 \r\n,\r\n2026-01-02,-2.0",
		"time\tload\t\n2026-01-01 10:00\t1.5\t\n2026-01-02 10:00\t-2\t\n",
		"time;load\n01.01.2026;1,500\n02.01.2026;-2\n",
		"sep=;\ntime;load\na;1,5\nb;-2\n",
		"time|load\na|1.5\nb|-2\n",
		"time   load\na  1.5\n b\t-2\n",
		"\"time\",\"load\"\n\"a, \"\"b\"\"\n1,2\",\"1,5\"\nc,\"-2\"\n",
		"A title\ntime,load\na,1.5\nb,-2\n",
		"A title,,\n,,\ntime,load,note\na,1.5,\nb,-2,\n",
		"Load, by day\n\ntime,load\na,1.5\nb,-2\n",
		"# remark\n; remark\ntime,load\na,1.5\n# b,7\nc,-2\n",
		"; remark\ntime;load\na;1.5\nc;-2\n",
		"# time,load\na,1.5\nb,-2\n",
		"load\n1,5\n-2\n",
		"load\n1,5\n-2,0\n",
		"A title\n\"\"\nload\n1.5\n-2\n",
	} {
		got, err := readTable(content)
		check(t, content, got, err, "load=1.5 -2")
	}
}

func TestTableSelectors(t *testing.T) {
	for _, c := range []struct{ content, selectors, want string }{
		{"a,b\n1,2\n3,4\n", "B 1", "b,a=2 1 4 3"},
		{"1,2\n3,4\n", "2", "=2 4"},
		{"Title\n1,2\n3,4\n", "2", "=2 4"},
		{"Title\n\n1,2\n3,4\n", "1", "=1 3"},
		{"x,1\n5,6\n", "1", "1=6"},
		{",0\n0,5\n1,6\n", "2", "0=5 6"},
		{",v\n0,5\n1,6\n", "v", "v=5 6"},
		{"a,a\n1,2\n", "a", `x:1: several columns are named "a"`},
		{"a,b\n1,2\n", "3", `x:1: there is no column "3"; the columns of numbers are 1 "a", 2 "b"`},
		{"a,b\n1,2\n3,4\n5\n", "a", "x:4: the row has 1 cells where the table has 2"},
	} {
		got, err := readTable(c.content, strings.Fields(c.selectors)...)
		check(t, c.content, got, err, c.want)
	}
}

func TestTableFaults(t *testing.T) {
	for content, want := range map[string]string{
		"a,b\n1,2\n":                       `x:1: several columns hold numbers (1 "a", 2 "b"); choose with --column`,
		"a,b\n\"1,000.5\",2\n":             "x:1: several columns hold numbers",
		"a,b\nx,y\n":                       "x: found no column of numbers",
		"t,v\na,\nb,2\nc,3\n":              `x:2: column 2 "v": the cell is empty`,
		"t,v\na,NA\nb,2\n":                 `x:2: column 2 "v": "NA" is not a number`,
		"t,v\na,oops\nb,2\n":               `x:2: column 2 "v": "oops" is not a number`,
		"2026-01-01,oops\n2026-01-02,2\n":  `x:1: column 2: "oops" is not a number`,
		"v\n\"\"\n2\n":                     `x:2: column 1 "v": the cell is empty`,
		"v\n1\n#N/A\n":                     `x:3: column 1 "v": "#N/A" is not a number`,
		"5-\n1\n2\n":                       `x:1: column 1: "5-" is not a number`,
		"t,v\na,\"1,234\"\n":               `x:2: column 2 "v": "1,234" is ambiguous`,
		"t;v\na;1.234\nb;2,5\n":            `x:2: column 2 "v": "1.234" is ambiguous`,
		"t,v\na,1\nb,2,5\nc,3\n":           "x:3: the row has 3 cells where the table has 2",
		"t,v\na,1\n\"b,2\nc,3\n":           "x:3: a quoted cell is not closed",
		"t,v\n1 Jan,1\n2 Jan,2\nTotal,3\n": `x:4: "Total" looks like a summary`,
		"a,b\n" + strings.Repeat("1,\n", 2000) + "1,2\n":                                            `x:2002: column 2 "b" holds numbers too`,
		"v\n1\n" + strings.Repeat("1\n", 2000) + "\"" + strings.Repeat("x", MaxCellSize+1) + "\n\"": "x:2003: a quoted cell is not closed",
		"t,v\n" + strings.Repeat("a,1\n", 2000) + strings.Repeat(",", MaxColumns):                   "x:2002: the row has more cells than the limit",
	} {
		got, err := readTable(content)
		check(t, content, got, err, want)
	}
}

func FuzzList(f *testing.F) {
	f.Add("1, -2.5e1\n# c\n\"3\"")
	f.Fuzz(func(t *testing.T, content string) {
		if got, err := readList(content); err == nil {
			again, err := readList(got)
			check(t, content, again, err, got)
		}
	})
}

func FuzzTable(f *testing.F) {
	f.Add("T\n\nt,v\n\"a\n\",1.5\n", "")
	f.Add("sep=;\n# a;b\n1,5;2\n", "b 1")
	f.Fuzz(func(t *testing.T, content, selectors string) {
		_, err := readTable(content, strings.Fields(selectors)...)
		if message := fmt.Sprint(err); err != nil && (!strings.HasPrefix(message, "x:") || strings.Contains(message, "\n")) {
			t.Fatalf("the error is not one line that names the file: %q", message)
		}
	})
}
