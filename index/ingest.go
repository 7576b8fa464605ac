package index

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"os"
	"slices"
	"strings"

	"github.com/slpdb/slpdb/internal/input"
	"github.com/slpdb/slpdb/internal/lettercase"
	"github.com/slpdb/slpdb/internal/parallel"
	"github.com/slpdb/slpdb/internal/progress"
	"github.com/slpdb/slpdb/internal/remedy"
	"github.com/slpdb/slpdb/slp"
)

// A collector compresses records. It is the input.Sink of one input after another.
type collector struct {
	kind     Kind // with DNA for all sequences; empty until the first record
	decimals int
	text     *slp.Builder
	// cases has, per sequence, the lengths of its runs of upper and lower case.
	// The text holds upper case only, so that case costs no repetition.
	cases   *slp.Builder
	folder  lettercase.Folder
	runs    []int64
	records recordList
	current Input
}

// newCollector starts with the records of base, if there is one.
func newCollector(ctx context.Context, base *state, decimals int) (*collector, error) {
	c := &collector{decimals: decimals}
	var text, cases *slp.Grammar
	if base != nil {
		c.kind, text = base.Kind, base.grammar
	}
	return c, parallel.Do(ctx, func() error {
		c.text = slp.NewBuilder(ctx, text)
		return nil
	}, func() (err error) {
		if base != nil {
			c.records.addAll(base)
			c.records.names.report(Options{}, "")
			cases, err = base.cases()
		}
		c.cases = slp.NewBuilder(ctx, cases)
		return err
	})
}

// cases returns the grammar of the sequences' case runs, or nil for other kinds.
func (st *state) cases() (*slp.Grammar, error) {
	if !st.Kind.isSequence() {
		return nil, nil
	}
	return load(st, caseGroup, slp.Load)
}

// readAll reads the inputs, and tells the user how it took them.
func (c *collector) readAll(ctx context.Context, inputs []Input, options Options) error {
	if len(inputs) == 0 {
		return errorf(ErrInvalid, "no input")
	}
	meter := &meter{ctx: ctx}
	// A mistyped last name should not cost the wait for all before it.
	for _, in := range inputs {
		switch sources := count(in.Reader != nil, in.Values != nil, in.Grammar != nil); {
		case sources > 1:
			return errorf(ErrInvalid, "input %q has more than one of Reader, Values and Grammar", in.Name)
		case sources == 0 && in.Name == "":
			return errorf(ErrInvalid, "an input's file name is empty")
		case sources == 0:
			file, err := os.Stat(in.Name)
			if err != nil {
				return fmt.Errorf("%s: %w", in.Name, cmp.Or(unwrapPath(err), err))
			}
			meter.total += file.Size()
		}
	}
	var formats, notices []string
	for _, in := range inputs {
		c.current = in
		summary, err := c.read(ctx, in, meter)
		if err != nil {
			return err
		}
		if summary.Compression != "" {
			summary.Format += " (" + summary.Compression + ")"
		}
		formats, notices = appendNew(formats, summary.Format), appendNew(notices, summary.Notices...)
	}
	if len(formats) > 0 {
		options.notify(input.ReadAs + strings.Join(formats, ", "))
	}
	for _, notice := range notices {
		options.notify(notice)
	}
	return nil
}

func unwrapPath(err error) error {
	if path, ok := err.(*os.PathError); ok {
		return path.Err
	}
	return nil
}

func appendNew(list []string, items ...string) []string {
	for _, item := range items {
		if item != "" && !slices.Contains(list, item) {
			list = append(list, item)
		}
	}
	return list
}

func (c *collector) read(ctx context.Context, in Input, meter *meter) (none input.Summary, err error) {
	switch {
	case in.Grammar != nil:
		low, high := in.Grammar.SymbolRange()
		if in.GrammarKind != Numbers && (in.GrammarKind != Bytes || low < 0 || high > 255) {
			return none, errorf(ErrInvalid, "%s: GrammarKind must be Numbers, or Bytes for symbols from 0 to 255", in.Name)
		}
		return none, c.addGrammar(in.GrammarKind, in.Name, in.Grammar)
	case in.Values != nil:
		if err := c.Begin(input.Numbers, in.Name, ""); err != nil {
			return none, err
		}
		return none, cmp.Or(c.Numbers(in.Values), c.End())
	case in.Reader == nil:
		file, err := os.Open(in.Name)
		if err != nil {
			return none, err
		}
		defer file.Close()
		in.Reader = file
	}
	options := input.Options{Format: in.Format, Columns: in.Columns, Decimals: c.decimals}
	if err := options.Validate(); err != nil {
		return none, errorf(ErrInvalid, "%v", err)
	}
	meter.Reader = in.Reader
	return input.Read(ctx, in.Name, meter, options, c)
}

// A meter reports how much of the input has been read.
type meter struct {
	io.Reader
	ctx         context.Context
	done, total int64
}

func (m *meter) Read(p []byte) (int, error) {
	n, err := m.Reader.Read(p)
	if m.done += int64(n); m.done > m.total {
		m.total = 0 // a stream
	}
	progress.Report(m.ctx, "reading", m.done, m.total)
	return n, err
}

func kindOf(kind input.Kind) Kind {
	return [...]Kind{input.Sequences: DNA, input.Bytes: Bytes, input.Numbers: Numbers}[kind]
}

// noun names a kind of records, whatever alphabet the sequences turn out to have.
func (k Kind) noun() string {
	if k.isSequence() {
		return "sequences"
	}
	return string(k)
}

// admit checks that the source of this name holds what the collection does.
func (c *collector) admit(kind Kind, source string) error {
	if c.kind = cmp.Or(c.kind, kind); c.kind.noun() != kind.noun() {
		return errorf(ErrInvalid, "%s holds %s, but the index holds %s; keep it in an index of its own", source, kind.noun(), c.kind.noun())
	}
	return nil
}

func (c *collector) addRecord(kind Kind, name, header string) error {
	if err := c.admit(kind, c.current.Name); err != nil {
		return fmt.Errorf("%w, or %w", err, remedy.GiveFormat)
	}
	if c.current.FilePrefix {
		name = input.Stem(c.current.Name) + "#" + name
	}
	c.records.add(name, header, kind)
	return nil
}

func (c *collector) Begin(kind input.Kind, name, header string) error {
	c.folder.Reset()
	return c.addRecord(kindOf(kind), name, header)
}

func (c *collector) Bytes(p []byte) error {
	if c.kind.isSequence() {
		c.runs = c.folder.Fold(p, c.runs[:0])
		if err := c.cases.WriteSymbols(c.runs); err != nil {
			return err
		}
	}
	_, err := c.text.Write(p)
	return err
}

func (c *collector) Numbers(p []int64) error { return c.text.WriteSymbols(p) }

func (c *collector) End() error {
	if c.kind.isSequence() {
		if err := c.cases.EndRecord(); err != nil {
			return err
		}
	}
	return c.text.EndRecord()
}

func (c *collector) Grammar(kind input.Kind, name string, g *slp.Grammar) error {
	if c.decimals > 0 {
		return errorf(ErrInvalid, "%s: a grammar file holds integers, but the index has %d decimal places", c.current.Name, c.decimals)
	}
	return c.addGrammar(kindOf(kind), name, g)
}

func (c *collector) addGrammar(kind Kind, name string, g *slp.Grammar) error {
	for range g.NumRecords() {
		if err := c.addRecord(kind, name, ""); err != nil {
			return err
		}
	}
	return c.text.AddGrammar(g)
}

// addShard adds every record of another index.
func (c *collector) addShard(shard *state, name string) error {
	if err := c.admit(shard.Kind, name); err != nil {
		return err
	}
	if int(shard.Decimals) != c.decimals {
		return errorf(ErrInvalid, "%s has %d decimal places and the first shard %d; %w", name, shard.Decimals, c.decimals, remedy.SameDecimals)
	}
	c.records.addAll(shard)
	cases, err := shard.cases()
	if err == nil && cases != nil {
		err = c.cases.AddGrammar(cases)
	}
	if err != nil {
		return err
	}
	return c.text.AddGrammar(shard.grammar)
}
