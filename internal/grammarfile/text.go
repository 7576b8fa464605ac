package grammarfile

import (
	"errors"
	"fmt"
	"io"
	"strconv"
	"strings"
	"unicode"

	"github.com/slpdb/slpdb/internal/textfile"
	"github.com/slpdb/slpdb/slp"
)

// A textReader holds what the text formats share: comments, words and terminals.
type textReader struct {
	lines *textfile.Lines
	rules *slp.Assembler

	quoted, numeric bool // the kinds of terminal seen
	unfinished      bool // the file has shown exportStart, and no exportEnd since

	words   []string
	symbols []int64
}

func readText(name string, r io.Reader, rules *slp.Assembler, read func(*textReader) (slp.ID, error)) (text slp.ID, numeric bool, err error) {
	t := &textReader{lines: textfile.NewLines(name, r), rules: rules}
	text, err = read(t)
	return text, t.numeric, err
}

// eachLine parses the lines that are neither blank nor comments, and gives any
// error its place. A file without any is more likely a failed download than the
// empty text, so the error then shows the given line for that.
func (t *textReader) eachLine(empty string, parse func(line string) error) error {
	parsed := false
	for t.lines.Next() {
		switch line := strings.TrimSpace(t.lines.Text()); {
		case line == exportStart || line == exportEnd:
			t.unfinished = line == exportStart
		case line == "" || line[0] == '#':
		default:
			parsed = true
			if err := parse(line); err != nil {
				return t.lines.Errorf("%w", err)
			}
		}
	}
	if err := t.lines.Err(); err != nil {
		return err
	}
	if !parsed {
		return t.lines.Errorf("the file has no rules or factors; the empty text is written %s", empty)
	}
	if t.unfinished {
		return t.lines.Errorf("the file is cut off: it has the line %q, but does not go on to %q", exportStart, exportEnd)
	}
	return nil
}

// split returns the words of text, up to any comment. They are valid until the next call.
func (t *textReader) split(text string) ([]string, error) {
	t.words = t.words[:0]
	for {
		text = strings.TrimLeftFunc(text, unicode.IsSpace)
		if text == "" || text[0] == '#' {
			return t.words, nil
		}
		end := 0
		if isQuoted(text) {
			if end = quotedLength(text); end == 0 {
				return nil, fmt.Errorf(`%s has no closing quote; write a backslash as '\\' and a quote as '\''`, textfile.Quote(text))
			}
		}
		rest := strings.IndexFunc(text[end:], unicode.IsSpace)
		if rest < 0 {
			rest = len(text) - end
		}
		if end > 0 && rest > 0 {
			return nil, fmt.Errorf("%s needs a space after its closing quote", textfile.Quote(text[:end+rest]))
		}
		t.words, text = append(t.words, text[:end+rest]), text[end+rest:]
	}
}

// quotedLength returns the length of the quoted word that starts text, or 0 if it does not end.
func quotedLength(text string) int {
	for i := 1; i < len(text); i++ {
		switch text[i] {
		case text[0]:
			return i + 1
		case '\\':
			i++
		}
	}
	return 0
}

func isQuoted(word string) bool { return word[0] == '\'' || word[0] == '"' }

func isTerminal(word string) bool { return strings.IndexByte(`'"+-0123456789`, word[0]) >= 0 }

// terminals returns the symbols that a word stands for: one number, or the
// bytes between quotes. They are valid until the next call.
func (t *textReader) terminals(word string) (symbols []int64, err error) {
	if isQuoted(word) {
		if t.symbols, err = appendUnquoted(t.symbols[:0], word[1:len(word)-1]); err != nil {
			return nil, err
		}
		t.quoted = t.quoted || len(t.symbols) > 0
	} else {
		number, err := strconv.ParseInt(word, 10, 64)
		if err != nil {
			return nil, fmt.Errorf("%s is neither a whole number of 64 bits nor quoted, like 'a'", textfile.Quote(word))
		}
		t.symbols, t.numeric = append(t.symbols[:0], number), true
	}
	if t.quoted && t.numeric {
		return nil, fmt.Errorf(`%s mixes quoted terminals with numbers; use one kind (the byte 10 is '\x0a')`, textfile.Quote(word))
	}
	return t.symbols, nil
}

// appendTerminals appends the rule of each symbol of a word.
func (t *textReader) appendTerminals(parts []slp.ID, word string) ([]slp.ID, error) {
	symbols, err := t.terminals(word)
	for _, symbol := range symbols {
		parts = append(parts, t.rules.Terminal(symbol))
	}
	return parts, err
}

// The letters that may follow a backslash, and the bytes that they stand for.
const (
	escapeLetters = `\'"nrt`
	escapedBytes  = "\\'\"\n\r\t"
)

// appendUnquoted appends the bytes of a quoted word's inside.
func appendUnquoted(symbols []int64, text string) ([]int64, error) {
	for len(text) > 0 {
		symbol, size := int64(text[0]), 1
		if symbol == '\\' {
			size = 2
			if i := strings.IndexByte(escapeLetters, text[1]); i >= 0 {
				symbol = int64(escapedBytes[i])
			} else {
				size = min(4, len(text))
				value, err := strconv.ParseUint(text[2:size], 16, 8)
				if text[1] != 'x' || size < 4 || err != nil {
					return nil, errors.New(`a backslash must be followed by n, r, t, a backslash, a quote, or x and two hex digits`)
				}
				symbol = int64(value)
			}
		}
		symbols, text = append(symbols, symbol), text[size:]
	}
	return symbols, nil
}

// appendQuoted appends the quoted form of a byte, in ASCII.
func appendQuoted(dst []byte, c byte) []byte {
	if i := strings.IndexByte(escapedBytes, c); i >= 0 {
		return append(dst, '\'', '\\', escapeLetters[i], '\'')
	}
	if c < ' ' || c > '~' {
		return fmt.Appendf(dst, `'\x%02x'`, c)
	}
	return append(dst, '\'', c, '\'')
}

// parseCount reads a word as the distance, length or number of a factor.
func parseCount(what, word string) (int64, error) {
	count, err := strconv.ParseUint(word, 10, 62)
	if errors.Is(err, strconv.ErrRange) {
		return 0, fmt.Errorf("%w: the %s is 2^62 or more", slp.ErrTooLarge, what)
	}
	if err != nil {
		return 0, fmt.Errorf("the %s must be digits only, not %s", what, textfile.Quote(word))
	}
	return int64(count), nil
}
