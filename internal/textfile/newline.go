package textfile

import (
	"bytes"
	"io"
)

// NewlineReader returns r's bytes with each CRLF or lone CR turned into LF.
func NewlineReader(r io.Reader) io.Reader { return &newlineReader{r: r} }

type newlineReader struct {
	r       io.Reader
	afterCR bool // the last byte read was a CR, so an LF belongs to it
}

func (n *newlineReader) Read(p []byte) (int, error) {
	for {
		read, err := n.r.Read(p)
		if kept := n.convert(p[:read]); kept > 0 || read == 0 || err != nil {
			return kept, err
		}
	}
}

// convert rewrites p in place and returns its new length.
func (n *newlineReader) convert(p []byte) (kept int) {
	for from := 0; from < len(p); {
		if n.afterCR && p[from] == '\n' {
			from++
		}
		end := len(p)
		i := bytes.IndexByte(p[from:], '\r')
		if n.afterCR = i >= 0; n.afterCR {
			end = from + i + 1
			p[end-1] = '\n'
		}
		if kept != from {
			copy(p[kept:], p[from:end])
		}
		kept += end - from
		from = end
	}
	return kept
}
