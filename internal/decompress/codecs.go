package decompress

import (
	"bufio"
	"bytes"
	"compress/bzip2"
	"encoding/binary"
	"io"
	"strings"

	"github.com/klauspost/compress/gzip"
	"github.com/klauspost/compress/zstd"
	"github.com/ulikunitz/xz"
)

const (
	gzipMagic  = "\x1f\x8b"
	zstdMagic  = "\x28\xb5\x2f\xfd"
	xzMagic    = "\xfd7zXZ\x00"
	bzip2Magic = "BZh"

	// maxZstdWindow is that of zstd --long=31.
	maxZstdWindow = 1 << 31
)

func buffered(r io.Reader) *bufio.Reader { return bufio.NewReaderSize(r, 64<<10) }

func confirmGzip(head []byte) bool {
	const deflate, reservedFlags, headerSize = 8, 0xe0, 10
	if len(head) < 4 || head[2] != deflate || head[3]&reservedFlags != 0 {
		return false
	}
	if len(head) < headerSize {
		return true
	}
	level, system := head[8], head[9]
	return level < 8 && (system < 32 || system == 255)
}

// gzipReader reads member by member, to see what ends the last one.
type gzipReader struct {
	source *bufio.Reader
	member *gzip.Reader
	empty  bool // the member has given nothing so far
}

func openGzip(source io.Reader) (io.Reader, error) {
	g := &gzipReader{source: buffered(source), member: new(gzip.Reader)}
	return g, g.nextMember()
}

func (g *gzipReader) nextMember() error {
	g.empty = true
	err := g.member.Reset(g.source)
	g.member.Multistream(false)
	if err == io.EOF {
		return io.ErrUnexpectedEOF
	}
	return err
}

func (g *gzipReader) Read(p []byte) (int, error) {
	for {
		n, err := g.member.Read(p)
		g.empty = g.empty && n == 0
		if err != io.EOF {
			return n, err
		}
		if err = g.skipPadding(); err == nil {
			err = g.nextMember()
		} else if err == io.EOF && !g.empty && bytes.HasPrefix(g.member.Extra, []byte("BC\x02\x00")) {
			err = io.ErrUnexpectedEOF // bgzip ends with an empty member
		}
		if n > 0 || err != nil {
			return n, err
		}
	}
}

// skipPadding passes the zeros that tapes and archives put after a member.
func (g *gzipReader) skipPadding() error {
	for {
		c, err := g.source.ReadByte()
		if err != nil {
			return err
		}
		if c != 0 {
			return g.source.UnreadByte()
		}
	}
}

func confirmZstd(head []byte) bool {
	const maxBlock = 128 << 10
	var header zstd.Header
	if err := header.Decode(head); err != nil {
		return err == io.ErrUnexpectedEOF
	}
	if len(head) < header.HeaderSize+3 {
		return true
	}
	block := header.FirstBlock
	return block.OK && max(block.CompressedSize, block.DecompressedSize) <= maxBlock
}

// startsSkippable reports whether head starts like a skippable zstd frame, as pzstd's output does.
func startsSkippable(head []byte) bool {
	return len(head) >= 4 && binary.LittleEndian.Uint32(head)&^0xf == 0x184d2a50
}

// confirmSkippable checks that the skippable frames lead to a zstd frame, as far as head shows.
func confirmSkippable(head []byte) bool {
	const maxSkipped = 1 << 24 // below any size that four letters spell
	rest := head
	for startsSkippable(rest) && len(rest) >= 8 {
		end := 8 + int64(binary.LittleEndian.Uint32(rest[4:]))
		if end+8 > int64(len(rest)) {
			return len(head) == headSize && end < maxSkipped
		}
		rest = rest[end:]
	}
	return bytes.HasPrefix(rest, []byte(zstdMagic))
}

func openZstd(source io.Reader) (io.Reader, error) {
	// Without concurrency the decoder holds just one window, and nothing to close.
	return zstd.NewReader(buffered(source), zstd.WithDecoderConcurrency(1), zstd.WithDecoderMaxWindow(maxZstdWindow))
}

func confirmXZ(head []byte) bool {
	return len(head) < xz.HeaderLen || xz.ValidHeader(head[:xz.HeaderLen])
}

func openXZ(source io.Reader) (io.Reader, error) {
	x := &xzReader{source: tailReader{r: source}}
	var err error
	x.decoder, err = xz.NewReader(buffered(&x.source))
	return x, err
}

// xzReader insists on the footer, since the decoder takes a cut between blocks for the end.
type xzReader struct {
	source  tailReader
	decoder *xz.Reader
}

func (x *xzReader) Read(p []byte) (int, error) {
	n, err := x.decoder.Read(p)
	if err == io.EOF && string(x.source.tail[:]) != "YZ" {
		err = io.ErrUnexpectedEOF
	}
	return n, err
}

// tailReader remembers the last two bytes before any padding of zeros.
type tailReader struct {
	r    io.Reader
	tail [2]byte
}

func (t *tailReader) Read(p []byte) (int, error) {
	n, err := t.r.Read(p)
	unpadded := bytes.TrimRight(p[:n], "\x00")
	for _, c := range unpadded[max(len(unpadded)-2, 0):] {
		t.tail = [2]byte{t.tail[1], c}
	}
	return n, err
}

func confirmBzip2(head []byte) bool {
	const blockMagic, endMagic = "1AY&SY", "\x17\x72\x45\x38\x50\x90"
	if len(head) < 6 || head[3] < '1' || head[3] > '9' {
		return false
	}
	next := string(head[4:min(len(head), 10)])
	return strings.HasPrefix(blockMagic, next) || strings.HasPrefix(endMagic, next)
}

func openBzip2(source io.Reader) (io.Reader, error) { return bzip2.NewReader(buffered(source)), nil }
