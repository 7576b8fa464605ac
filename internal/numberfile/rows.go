package numberfile

import (
	"strings"
	"unicode"

	"github.com/slpdb/slpdb/internal/textfile"
)

const (
	// MaxColumns bounds the cells in a row.
	MaxColumns = 1 << 20
	// MaxCellSize bounds the bytes in a quoted cell, and so what a stray quote can swallow.
	MaxCellSize = 1 << 24
)

// Besides a character, a table's delimiter is one of these.
const (
	spaces      = ' '  // any run of white space
	noDelimiter = '\n' // there is one column
)

// A row is a line, or several if a quoted cell holds line breaks.
type row struct {
	line    int
	cells   []string // trimmed and unquoted
	comment bool     // the cells are those after the comment's mark
	quoted  bool     // some cell was
}

// cell returns cell i, which is empty if the row is shorter.
func (r *row) cell(i int) string {
	if i < len(r.cells) {
		return r.cells[i]
	}
	return ""
}

// filled returns the number of cells up to the last that is not empty.
func (r *row) filled() int {
	n := len(r.cells)
	for n > 0 && r.cells[n-1] == "" {
		n--
	}
	return n
}

// blank reports whether the row stands for nothing. A lone "" is a missing value.
func (r *row) blank() bool { return r.filled() == 0 && !(r.quoted && len(r.cells) == 1) }

// A rowReader splits lines into cells: first those of the sample, then any others.
type rowReader struct {
	name      string
	delimiter byte
	sample    []string
	rest      *textfile.Lines // or nil
	line      int
}

func (r *rowReader) nextLine() (string, bool) {
	r.line++
	if r.line <= len(r.sample) {
		return r.sample[r.line-1], true
	}
	if r.rest == nil || !r.rest.Next() {
		return "", false
	}
	return r.rest.Text(), true
}

func (r *rowReader) err() error {
	if r.rest == nil {
		return nil
	}
	return r.rest.Err()
}

// next reads a row into dst, and reports whether there was one.
func (r *rowReader) next(dst *row) (bool, error) {
	text, more := r.nextLine()
	if !more {
		return false, r.err()
	}
	*dst = row{line: r.line, cells: dst.cells[:0], comment: r.isComment(text)}
	if dst.comment {
		text = strings.ReplaceAll(text[1:], `"`, "")
	}
	for more {
		if len(dst.cells) == MaxColumns {
			return false, textfile.Errorf(r.name, dst.line, "the row has more cells than the limit of %d", MaxColumns)
		}
		var cell, after string
		if text = r.skipSpaces(text); strings.HasPrefix(text, `"`) {
			var err error
			if cell, text, err = r.unquote(text[1:]); err != nil {
				return false, err
			}
			dst.quoted = true
		}
		after, text, more = r.cut(text)
		dst.cells = append(dst.cells, trim(cell+after))
	}
	return true, nil
}

func (r *rowReader) isComment(text string) bool {
	switch {
	case strings.HasPrefix(text, "#"):
		first, _, _ := r.cut(text)
		return !isExcelError(trim(first))
	case r.delimiter != ';':
		return strings.HasPrefix(text, ";")
	}
	// Among semicolons, only a remark in words differs from an empty first cell.
	remark, found := strings.CutPrefix(text, "; ")
	return found && !strings.Contains(remark, ";") && !looksNumeric(trim(remark))
}

func (r *rowReader) skipSpaces(text string) string {
	for text != "" && (text[0] == ' ' || text[0] == '\t' && r.delimiter != '\t') {
		text = text[1:]
	}
	return text
}

// cut splits text at the first delimiter.
func (r *rowReader) cut(text string) (cell, rest string, found bool) {
	if r.delimiter == spaces {
		if i := strings.IndexAny(text, " \t"); i >= 0 {
			rest = r.skipSpaces(text[i:])
			return text[:i], rest, rest != ""
		}
	} else if i := strings.IndexByte(text, r.delimiter); i >= 0 {
		return text[:i], text[i+1:], true
	}
	return text, "", false
}

// unquote reads a quoted cell from after its opening quote.
func (r *rowReader) unquote(text string) (cell, rest string, err error) {
	start := r.line
	var whole strings.Builder
	for whole.Len() <= MaxCellSize {
		part, rest, closed := strings.Cut(text, `"`)
		doubled := strings.HasPrefix(rest, `"`)
		if closed && !doubled && whole.Len() == 0 {
			return part, rest, nil
		}
		whole.WriteString(part)
		if doubled {
			whole.WriteByte('"')
			text = rest[1:]
			continue
		}
		if closed {
			return whole.String(), rest, nil
		}
		whole.WriteByte(' ') // for the line break, which no name should hold
		var more bool
		if text, more = r.nextLine(); !more {
			break
		}
	}
	if err := r.err(); err != nil {
		return "", "", err
	}
	return "", "", textfile.Errorf(r.name, start, "a quoted cell is not closed within the file or the limit of %d MiB", MaxCellSize>>20)
}

func trim(cell string) string {
	if cell != "" && cell[0]-'!' < 94 && cell[len(cell)-1]-'!' < 94 {
		return cell
	}
	return strings.TrimFunc(cell, func(r rune) bool { return unicode.IsSpace(r) || r == '\u200B' })
}
