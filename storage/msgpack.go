package storage

import (
	"bytes"

	"github.com/vmihailenco/msgpack/v5"
)

// Metadata is coded one token at a time. The library's reflection would write
// maps in random order, allocate whatever a length claims, narrow integers and
// recurse as deep as its input.

// An encoder writes to memory, which cannot fail.
type encoder struct {
	bytes.Buffer
	tokens *msgpack.Encoder
}

func newEncoder() *encoder {
	e := new(encoder)
	e.tokens = msgpack.NewEncoder(&e.Buffer)
	return e
}

func (e *encoder) list(length int)  { _ = e.tokens.EncodeArrayLen(length) }
func (e *encoder) table(length int) { _ = e.tokens.EncodeMapLen(length) }
func (e *encoder) number(n int64)   { _ = e.tokens.EncodeInt(n) }
func (e *encoder) text(s string)    { _ = e.tokens.EncodeString(s) }

// A decoder remembers whether anything was not as expected.
type decoder struct {
	input  *bytes.Reader
	tokens *msgpack.Decoder
	failed bool
}

func newDecoder(data []byte) *decoder {
	input := bytes.NewReader(data)
	return &decoder{input: input, tokens: msgpack.NewDecoder(input)}
}

func (d *decoder) require(ok bool) { d.failed = d.failed || !ok }

func (d *decoder) finished() bool { return !d.failed && d.input.Len() == 0 }

func (d *decoder) list(length int) {
	n, err := d.tokens.DecodeArrayLen()
	d.require(err == nil && n == length)
}

func (d *decoder) number() int64 {
	n, err := d.tokens.DecodeInt64()
	d.require(err == nil)
	return n
}

func (d *decoder) text() string {
	n, err := d.tokens.DecodeBytesLen()
	if d.require(err == nil && n >= 0 && n <= d.input.Len()); d.failed {
		return ""
	}
	text := make([]byte, n)
	d.require(d.tokens.ReadFull(text) == nil)
	return string(text)
}

// table reads a map whose keys ascend, and calls value to read each value.
func (d *decoder) table(value func(key string)) {
	n, err := d.tokens.DecodeMapLen()
	d.require(err == nil && n >= 0)
	previous := ""
	for i := 0; i < n && !d.failed; i++ {
		key := d.text()
		d.require(i == 0 || key > previous)
		value(key)
		previous = key
	}
}
