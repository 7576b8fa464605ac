package decompress

import (
	"bytes"
	"errors"
	"io"
	"strings"
	"testing"
	"testing/iotest"

	"github.com/klauspost/compress/gzip"
	"github.com/klauspost/compress/zstd"
	"github.com/ulikunitz/xz"
)

const (
	text      = ">a\nACGT\n"
	textBzip2 = "\x42\x5a\x68\x39\x31\x41\x59\x26\x53\x59\x27\x0b\x89\x03\x00\x00\x01\x4f\x00\x00\x10\x00\x01\x28\x80\x04\x00\x20\x00\x20\x00\x31\x0c\x01\x06\x99\xa4\x16\x38\x14\x5d\xc9\x14\xe1\x42\x40\x9c\x2e\x24\x0c"
	skippable = "\x50\x2a\x4d\x18\x02\x00\x00\x00ab"
)

func pack[W io.WriteCloser](t testing.TB, content string, open func(io.Writer) (W, error)) string {
	var packed bytes.Buffer
	w, err := open(&packed)
	if err != nil {
		t.Fatal(err)
	}
	if _, err := io.WriteString(w, content); err != nil || w.Close() != nil {
		t.Fatal("cannot pack", err)
	}
	return packed.String()
}

func gzipped(t testing.TB, content, extra string) string {
	return pack(t, content, func(w io.Writer) (*gzip.Writer, error) {
		z := gzip.NewWriter(w)
		if extra != "" {
			z.Extra = []byte(extra)
		}
		return z, nil
	})
}

// samples returns text in each compression.
func samples(t testing.TB) map[string]string {
	return map[string]string{
		"gzip":  gzipped(t, text, ""),
		"zstd":  pack(t, text, func(w io.Writer) (*zstd.Encoder, error) { return zstd.NewWriter(w) }),
		"xz":    pack(t, text, xz.NewWriter),
		"bzip2": textBzip2,
	}
}

func unpack(name, packed string) (content, compression string, err error) {
	r, compression := Open(name, strings.NewReader(packed))
	all, err := io.ReadAll(io.LimitReader(r, 1<<20))
	return string(all), compression, err
}

func TestJoinedStreams(t *testing.T) {
	for want, packed := range samples(t) {
		if got, compression, err := unpack("-", packed+packed); got != text+text || compression != want || err != nil {
			t.Errorf("%s: got %q as %q, %v", want, got, compression, err)
		}
	}
}

func TestUnusualStreams(t *testing.T) {
	const bgzip = "BC\x02\x00\x00\x00"
	all := samples(t)
	for name, packed := range map[string]string{
		"padded gzip":      all["gzip"] + "\x00\x00\x00",
		"padded xz":        all["xz"] + "\x00\x00\x00\x00",
		"bgzip":            gzipped(t, text, bgzip) + gzipped(t, "", bgzip),
		"skippable frames": skippable + skippable + all["zstd"] + skippable,
		"window of 2 GiB":  zstdMagic + "\x00\xa8\x41\x00\x00" + text,
	} {
		if got, _, err := unpack("-", packed); got != text || err != nil {
			t.Errorf("%s: got %q, %v", name, got, err)
		}
	}
	if _, _, err := unpack("-", gzipped(t, text, bgzip)); !errors.Is(err, ErrCutOff) {
		t.Errorf("bgzip without its last member: got %v", err)
	}
}

func TestEveryCutIsAnError(t *testing.T) {
	all := samples(t)
	for _, c := range codecs {
		packed := all[c.name]
		for size := range 2 * len(packed) {
			for _, name := range []string{"x" + strings.ToUpper(c.extensions[0]), "-"} {
				if size == len(packed) || name == "-" && size < 6 {
					continue
				}
				if _, _, err := unpack(name, (packed + packed)[:size]); !errors.Is(err, ErrCutOff) {
					t.Errorf("%s, %s, %d of %d bytes: got %v", c.name, name, size, len(packed), err)
				}
			}
		}
	}
}

func TestDamageIsAnError(t *testing.T) {
	for name, packed := range samples(t) {
		for i := 10; i < len(packed); i++ {
			damaged := []byte(packed)
			damaged[i] ^= 4
			if got, compression, err := unpack("-", string(damaged)); err == nil && compression != "" && got != text {
				t.Errorf("%s, byte %d: got %q", name, i, got)
			}
		}
	}
}

func TestRawFilesStayRaw(t *testing.T) {
	for _, raw := range []string{
		"", "B", "BZh", "BZh9 is how bzip2 starts", gzipMagic, gzipMagic + " and more", gzipMagic + "\x08\x00 and more text",
		zstdMagic + "hello, world", zstdMagic + "\x00\x00some plain text", xzMagic + "some plain text", skippable + "some plain text",
		"P*M\x18" + strings.Repeat("text", headSize),
	} {
		if got, compression, err := unpack("x.bin", raw); got != raw || compression != "" || err != nil {
			t.Errorf("%.30q: read as %q, %v", raw, compression, err)
		}
	}
	if got, _, err := unpack("unpacked.gz", text); got != text || err != nil {
		t.Errorf("a plain file named .gz: got %q, %v", got, err)
	}
}

func TestReadErrorsPassThrough(t *testing.T) {
	broken := errors.New("broken")
	for name, packed := range samples(t) {
		r, _ := Open("-", io.MultiReader(strings.NewReader(packed[:15]), iotest.ErrReader(broken)))
		if _, err := io.ReadAll(r); err != broken {
			t.Errorf("%s: got %v", name, err)
		}
	}
}

func FuzzOpen(f *testing.F) {
	for _, packed := range samples(f) {
		f.Add(packed)
	}
	f.Fuzz(func(t *testing.T, packed string) {
		if got, compression, err := unpack("-", packed); compression == "" && (err != nil || !strings.HasPrefix(packed, got)) {
			t.Fatalf("raw bytes became %q, %v", got, err)
		}
	})
}
