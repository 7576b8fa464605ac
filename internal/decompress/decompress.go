// Package decompress recognises gzip, zstd, xz and bzip2 by content and unpacks them.
package decompress

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"path/filepath"
	"slices"
	"strings"

	"github.com/slpdb/slpdb/internal/textfile"
)

// headSize is how many bytes decide the compression.
const headSize = 4 << 10

// ErrCutOff reports a stream that stops before its end.
var ErrCutOff = errors.New("is cut off; copy or download the file again")

type codec struct {
	name       string
	extensions []string
	magic      string
	// confirm checks the header past the magic number, which raw data may hold by chance.
	confirm func(head []byte) bool
	open    func(io.Reader) (io.Reader, error)
}

var codecs = []codec{
	{"gzip", []string{".gz", ".gzip", ".bgz", ".bgzf"}, gzipMagic, confirmGzip, openGzip},
	{"zstd", []string{".zst", ".zstd"}, zstdMagic, confirmZstd, openZstd},
	{"xz", []string{".xz"}, xzMagic, confirmXZ, openXZ},
	{"bzip2", []string{".bz2", ".bzip2"}, bzip2Magic, confirmBzip2, openBzip2},
}

func (c codec) names(file string) bool {
	return slices.Contains(c.extensions, strings.ToLower(filepath.Ext(file)))
}

func (c codec) holds(file string, head []byte) bool {
	if c.name == "zstd" && startsSkippable(head) {
		return c.names(file) || confirmSkippable(head)
	}
	if len(head) < len(c.magic) {
		return c.names(file) && strings.HasPrefix(c.magic, string(head))
	}
	return bytes.HasPrefix(head, []byte(c.magic)) && (c.names(file) || c.confirm(head))
}

// TrimExtension returns name without the extension of a compressed file.
func TrimExtension(name string) string {
	for _, c := range codecs {
		if c.names(name) {
			return strings.TrimSuffix(name, filepath.Ext(name))
		}
	}
	return name
}

// Open returns r's content and the name of its compression, or "" for none.
// The file's name only tells a damaged header from raw data. Every error, in
// the header too, comes from Read.
func Open(name string, r io.Reader) (content io.Reader, compression string) {
	head, r := textfile.Peek(r, headSize)
	for _, c := range codecs {
		if c.holds(name, head) {
			return &reader{codec: c, source: source{r: r}}, c.name
		}
	}
	return r, ""
}

// source remembers how the compressed stream ended, since decoders blur it.
type source struct {
	r    io.Reader
	size int64
	err  error
}

func (s *source) Read(p []byte) (n int, err error) {
	n, s.err = s.r.Read(p)
	s.size += int64(n)
	return n, s.err
}

// reader gives every decoder's errors the same words.
type reader struct {
	codec   codec
	source  source
	decoder io.Reader
	err     error
}

func (r *reader) Read(p []byte) (n int, err error) {
	if r.err != nil {
		return 0, r.err
	}
	if r.decoder == nil {
		r.decoder, err = r.codec.open(&r.source)
	}
	if err == nil {
		n, err = r.decoder.Read(p)
	}
	switch {
	case err == nil:
	case r.source.err != nil && r.source.err != io.EOF:
		r.err = r.source.err
	case err == io.EOF && r.source.size > 0:
		r.err = err
	case err == io.EOF, errors.Is(err, io.ErrUnexpectedEOF):
		r.err = fmt.Errorf("the %s stream %w", r.codec.name, ErrCutOff)
	default:
		r.err = fmt.Errorf("the %s stream is damaged or unsupported: %w", r.codec.name, err)
	}
	return n, r.err
}
