package input

import (
	"bytes"
	"io"
	"strings"
	"unicode/utf8"

	"github.com/slpdb/slpdb/internal/textfile"
)

// A sequenceReader reads FASTA or FASTQ, record by record.
type sequenceReader struct {
	scanner
	file      *file
	sequence  batch
	qualities batch
	scratch   []byte
	record    string // the current record's name
	start     int    // and the line of its header
	legacy    bool   // some header was not UTF-8
}

func (f *file) readSequences(r io.Reader, sampled int, readRecord func(*sequenceReader) error) error {
	size := bufferSize(sampled)
	s := &sequenceReader{scanner: newScanner(f.name, r, size), file: f}
	s.sequence = batch{buffer: make([]byte, size), take: f.sink.Bytes}
	s.qualities = batch{buffer: make([]byte, 4<<10), take: func([]byte) error { return nil }}
	for {
		c, ok := s.peek()
		if !ok {
			break
		}
		read := readRecord
		if isComment(c) {
			read = (*sequenceReader).skipLine
		}
		if err := read(s); err != nil {
			return err
		}
	}
	if s.start == 0 {
		f.noticef("holds no sequences")
	}
	return s.failure()
}

func (s *sequenceReader) skipLine() (err error) {
	s.scratch, err = s.text(s.scratch[:0])
	return err
}

// begin reads a header, which must start with marker.
func (s *sequenceReader) begin(marker byte) error {
	s.start = s.line
	if s.buffer[s.next] != marker {
		found, _, _ := bytes.Cut(s.buffer[s.next:], []byte{'\n'})
		return s.errorf(s.line, "expected a header that starts with %q, found %s; if this is not %s, pass --input-format",
			string(marker), textfile.Quote(string(found)), strings.ToUpper(s.file.summary.Format))
	}
	if err := s.skipLine(); err != nil {
		return err
	}
	if !s.legacy && !utf8.Valid(s.scratch) {
		s.legacy = true
		s.file.noticef("headers that are not UTF-8, the first on line %d, are read as Windows-1252", s.start)
	}
	header := strings.TrimRight(textfile.UTF8(s.scratch[1:]), " \t\u00a0\x1a")
	s.record = textfile.FirstWord(header)
	if s.record == "" {
		s.record = "unnamed"
	}
	s.sequence.total = 0
	return s.file.sink.Begin(Sequences, s.record, header)
}

func (s *sequenceReader) end() error {
	if err := s.failure(); err != nil {
		return err
	}
	if err := s.sequence.flush(); err != nil {
		return err
	}
	return s.file.sink.End()
}

func (s *sequenceReader) fasta() error {
	err := s.begin('>')
	for err == nil {
		s.plainLines(&s.sequence)
		switch c, ok := s.peek(); {
		case !ok || c == '>':
			return s.end()
		case isComment(c):
			err = s.skipLine()
		default:
			err = s.letters(&s.sequence, true)
		}
	}
	return err
}

func (s *sequenceReader) fastq() error {
	err := s.begin('@')
	for err == nil {
		switch c, ok := s.peek(); {
		case !ok:
			return s.errorf(s.start, "record %s is cut off before its qualities", textfile.Quote(s.record))
		case c == '@':
			return s.errorf(s.line, `record %s has no "+" line before the next header`, textfile.Quote(s.record))
		case c == '+':
			return s.skipQualities()
		default:
			err = s.letters(&s.sequence, true)
		}
	}
	return err
}

// skipQualities reads from the "+" line to the record's end. Only their number
// tells wrapped qualities from the next header, since they may start with '@'.
func (s *sequenceReader) skipQualities() error {
	if err := s.skipLine(); err != nil {
		return err
	}
	s.qualities.total = 0
	for s.qualities.total < s.sequence.total {
		before := s.qualities.total
		c, ok := s.peek()
		if !ok {
			return s.errorf(s.start, "record %s is cut off: %d letters but %d qualities", textfile.Quote(s.record), s.sequence.total, before)
		}
		if err := s.letters(&s.qualities, false); err != nil {
			return err
		}
		if found := s.qualities.total; found > s.sequence.total {
			if c == '@' && before > 0 {
				found = before
			}
			return s.errorf(s.start, "record %s has %d letters but %d qualities", textfile.Quote(s.record), s.sequence.total, found)
		}
	}
	return s.end()
}
