package grammarfile

import (
	"bufio"
	"cmp"
	"context"
	"encoding/binary"
	"fmt"
	"io"
	"slices"

	"github.com/slpdb/slpdb/internal/ctxio"
	"github.com/slpdb/slpdb/slp"
)

const wordSize = 4

// A repairReader reads the two files of Navarro's RePair programs and of
// BigRePair. Their symbols below alphabet are terminals, and the others number pairs.
type repairReader struct {
	rules    *slp.Assembler
	alphabet uint32
	letters  []byte // the byte of each terminal, if it is not the terminal's own number
	pairs    []slp.ID
	used     []bool // by pair
}

func readRePair(ctx context.Context, format, name string, r io.Reader, sibling func() (io.ReadCloser, string, error), rules *slp.Assembler) (slp.ID, error) {
	p := &repairReader{rules: rules}
	pairs := newWordReader(name, r)
	if err := p.readAlphabet(format, pairs); err != nil {
		return slp.Empty, err
	}
	if err := p.readPairs(pairs); err != nil {
		return slp.Empty, err
	}
	file, textName, err := sibling()
	if err != nil {
		return slp.Empty, fmt.Errorf("%s: cannot open its .C file: %w", name, err)
	}
	defer file.Close()
	return p.readText(name, newWordReader(textName, ctxio.Reader(ctx, file)))
}

func (p *repairReader) readAlphabet(format string, w *wordReader) error {
	header, err := w.take(wordSize, "the alphabet's size")
	if err != nil {
		return err
	}
	p.alphabet = binary.LittleEndian.Uint32(header)
	if format == "bigrepair" && p.alphabet != 256 || format == "repair" && p.alphabet > 256 || int32(p.alphabet) < 0 {
		return w.errorf("an alphabet of %d symbols does not fit the format %s", int32(p.alphabet), format)
	}
	if format != "repair" {
		return nil
	}
	letters, err := w.take(int(p.alphabet), "the alphabet")
	if err != nil {
		return err
	}
	var seen [256]bool
	for _, letter := range letters {
		if seen[letter] {
			return w.errorf("the alphabet has the byte %d twice; is the format bigrepair or irepair?", letter)
		}
		seen[letter], p.letters = true, append(p.letters, letter)
	}
	return nil
}

func (p *repairReader) readPairs(w *wordReader) error {
	for w.more() {
		pair, err := w.take(2*wordSize, "a rule")
		if err != nil {
			return err
		}
		left, leftErr := p.resolve(pair)
		right, rightErr := p.resolve(pair[wordSize:])
		rule := p.rules.Concat(left, right)
		if err := cmp.Or(leftErr, rightErr, p.rules.Err()); err != nil {
			return w.errorf("rule %d: %w", len(p.pairs), err)
		}
		p.pairs, p.used = append(p.pairs, rule), append(p.used, false)
	}
	return nil
}

func (p *repairReader) readText(pairsName string, w *wordReader) (slp.ID, error) {
	var text []slp.ID
	for w.more() {
		word, err := w.take(wordSize, "a symbol")
		if err != nil {
			return slp.Empty, err
		}
		rule, err := p.resolve(word)
		if err != nil {
			return slp.Empty, w.errorf("%w; is %s cut off, or of another format?", err, pairsName)
		}
		text = append(text, rule)
	}
	// RePair makes no rule that it does not use, and the files hold no count.
	if unused := slices.Index(p.used, false); unused >= 0 {
		return slp.Empty, errorAt(w.name, w.end, "the text ends without using rule %d of %s; the file is cut off, or the two do not belong together", unused, pairsName)
	}
	whole := p.rules.Concat(text...)
	if err := p.rules.Err(); err != nil {
		return slp.Empty, errorAt(w.name, w.end, "%w", err)
	}
	return whole, nil
}

// resolve returns the rule for the symbol that starts word.
func (p *repairReader) resolve(word []byte) (slp.ID, error) {
	symbol := binary.LittleEndian.Uint32(word)
	switch pair := int64(symbol) - int64(p.alphabet); {
	case pair >= int64(len(p.pairs)):
		return slp.Empty, fmt.Errorf("symbol %d stands for rule %d, which is not defined before it", symbol, pair)
	case pair >= 0:
		p.used[pair] = true
		return p.pairs[pair], nil
	case p.letters != nil:
		return p.rules.Terminal(int64(p.letters[symbol])), nil
	}
	return p.rules.Terminal(int64(symbol)), nil
}

// A wordReader reads the fields of a binary file, and knows where the last one lies.
type wordReader struct {
	name       string
	r          *bufio.Reader
	err        error // what more met
	start, end int64
}

func newWordReader(name string, r io.Reader) *wordReader {
	return &wordReader{name: name, r: bufio.NewReaderSize(r, 64<<10)}
}

// more reports whether the file goes on, if only with an error.
func (w *wordReader) more() bool {
	_, w.err = w.r.Peek(1)
	return w.err != io.EOF
}

// take returns the next field, which is valid until the next read.
func (w *wordReader) take(size int, what string) ([]byte, error) {
	w.start, w.end = w.end, w.end+int64(size)
	field, err := w.r.Peek(size)
	switch err := cmp.Or(w.err, err); {
	case err == io.EOF:
		return nil, w.errorf("the file is cut off within %s", what)
	case err != nil:
		return nil, w.errorf("%w", err)
	}
	_, err = w.r.Discard(size)
	return field, err
}

func (w *wordReader) errorf(format string, args ...any) error {
	return errorAt(w.name, w.start, format, args...)
}
