package index

// A definition is a Pattern as it is stored, so that appending can score it
// again. It stands apart from Pattern because its keys are part of the file format.
type definition struct {
	Text         string       `msgpack:"text,omitempty"`
	Units        []int64      `msgpack:"units,omitempty"`
	Places       []int64      `msgpack:"places,omitempty"`
	Counts       [][4]float64 `msgpack:"counts,omitempty"`
	Pseudocount  float64      `msgpack:"pseudocount,omitempty"`
	Background   []float64    `msgpack:"background,omitempty"`
	Alphabet     []int64      `msgpack:"alphabet,omitempty"`
	Rows         [][]int64    `msgpack:"rows,omitempty"`
	Decimals     int64        `msgpack:"decimals,omitempty"`
	Score        Score        `msgpack:"score,omitempty"`
	Strand       Strand       `msgpack:"strand,omitempty"`
	Wildcard     string       `msgpack:"wildcard,omitempty"`
	TextWildcard string       `msgpack:"text-wildcard,omitempty"`
	Degenerate   bool         `msgpack:"degenerate,omitempty"`
}

func define(p Pattern) definition {
	d := definition{Text: p.Text, Score: p.Score, Strand: p.Strand, Wildcard: p.Wildcard, TextWildcard: p.TextWildcard, Degenerate: p.Degenerate}
	for _, value := range p.Values {
		d.Units, d.Places = append(d.Units, value.Units), append(d.Places, int64(value.Places))
	}
	if m := p.Motif; m != nil {
		d.Counts, d.Pseudocount, d.Background = m.Counts, m.Pseudocount, m.Background[:]
	}
	if t := p.Table; t != nil {
		d.Alphabet, d.Rows, d.Decimals = t.Alphabet, t.Rows, int64(t.Decimals)
	}
	return d
}

func (d *definition) pattern(name string) Pattern {
	p := Pattern{Name: name, Text: d.Text, Score: d.Score, Strand: d.Strand, Wildcard: d.Wildcard, TextWildcard: d.TextWildcard, Degenerate: d.Degenerate}
	for i, units := range d.Units {
		p.Values = append(p.Values, Decimal{units, int(d.Places[i])})
	}
	if d.Counts != nil {
		p.Motif = &Motif{d.Counts, d.Pseudocount, [4]float64(d.Background)}
	}
	if d.Rows != nil {
		p.Table = &Table{d.Alphabet, d.Rows, int(d.Decimals)}
	}
	return p
}
