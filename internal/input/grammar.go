package input

import (
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"github.com/slpdb/slpdb/internal/decompress"
	"github.com/slpdb/slpdb/internal/grammarfile"
)

func (f *file) readGrammar(ctx context.Context, r io.Reader) error {
	g, numeric, err := grammarfile.Read(ctx, f.summary.Format, f.name, r, f.openSibling)
	if err != nil {
		return err
	}
	kind := Bytes
	if numeric {
		kind = Numbers
	}
	return f.sink.Grammar(kind, f.recordName(), g)
}

// openSibling opens the .C file beside a .R file, compressed like it or plain.
func (f *file) openSibling() (io.ReadCloser, string, error) {
	plain := decompress.TrimExtension(f.name)
	suffix := filepath.Ext(plain)
	if !strings.EqualFold(suffix, ".R") {
		return nil, "", fmt.Errorf("--input-format %s takes the path of a .R file, with the .C file beside it", f.summary.Format)
	}
	sibling := strings.TrimSuffix(plain, suffix) + strings.NewReplacer("R", "C", "r", "c").Replace(suffix)
	name := sibling + f.name[len(plain):]
	opened, err := os.Open(name)
	if errors.Is(err, fs.ErrNotExist) {
		name = sibling
		opened, err = os.Open(name)
	}
	if err != nil {
		return nil, name, err
	}
	content, _ := decompress.Open(name, opened)
	return struct {
		io.Reader
		io.Closer
	}{content, opened}, name, nil
}
