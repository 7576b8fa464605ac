package index

import (
	"bytes"
	"fmt"
	"slices"
	"strconv"

	"github.com/vmihailenco/msgpack/v5"

	"github.com/slpdb/slpdb/internal/column"
	"github.com/slpdb/slpdb/internal/remedy"
)

// The names of the stored groups; see docs/format.md.
const (
	catalogGroup = "catalog"
	grammarGroup = "grammar"
	recordsGroup = "records"
	caseGroup    = "case"
)

func trieGroup(window int64) string { return "trie/" + strconv.FormatInt(window, 10) }

func patternGroup(id int64) string { return "pattern/" + strconv.FormatInt(id, 10) }

// A catalog says what an index holds. Its msgpack keys are part of the file format.
type catalog struct {
	Kind Kind `msgpack:"kind"`
	// Declared tells that the user chose between DNA and protein, so that new records do not.
	Declared bool  `msgpack:"declared"`
	Decimals int64 `msgpack:"decimals"`
	// Letters lists the symbols that a collection of sequences holds.
	Letters []byte `msgpack:"letters"`
	Longest int64  `msgpack:"longest"` // record
	// Windows lists the tries that the user asked for. Patterns may need others.
	Windows  []int64  `msgpack:"windows"`
	Patterns []listed `msgpack:"patterns"`
	LastID   int64    `msgpack:"last-id"`
}

// listed is a stored pattern's entry in the catalog.
type listed struct {
	ID       int64  `msgpack:"id"`
	Name     string `msgpack:"name"`
	Length   int64  `msgpack:"length"`
	Score    Score  `msgpack:"score"`
	Strand   Strand `msgpack:"strand"`
	Decimals int64  `msgpack:"decimals"`
	// Window is that of the trie that its scores are over, or 0 if no record is long enough for one.
	Window int64 `msgpack:"window"`
}

func (l listed) info() PatternInfo {
	return PatternInfo{l.Name, int(l.Length), l.Score, l.Strand, int(l.Decimals)}
}

// tries returns the windows of the stored tries, ascending.
func (c *catalog) tries() []int64 {
	windows := slices.Clone(c.Windows)
	for _, p := range c.Patterns {
		if p.Window > 0 {
			windows = append(windows, p.Window)
		}
	}
	slices.Sort(windows)
	return slices.Compact(windows)
}

// derivedGroups names the groups of the tries and the patterns.
func (c *catalog) derivedGroups() (names []string) {
	for _, window := range c.tries() {
		names = append(names, trieGroup(window))
	}
	for _, entry := range c.Patterns {
		names = append(names, patternGroup(entry.ID))
	}
	return names
}

// place returns where a name stands among the patterns, or -1.
func (c *catalog) place(name string) int {
	return slices.IndexFunc(c.Patterns, func(p listed) bool { return p.Name == name })
}

func (c *catalog) find(name string) (listed, error) {
	if i := c.place(name); i >= 0 {
		return c.Patterns[i], nil
	}
	return listed{}, errorf(ErrNotFound, "no stored pattern is named %q; %w", name, remedy.ListPatterns)
}

// metadata is what is stored as msgpack, in a group's array "meta".
type metadata interface{ catalog | definition }

func putMeta[T metadata](group column.Group, value *T) error {
	data, err := msgpack.Marshal(value)
	group.Columns["meta"] = column.New(data)
	return err
}

func getMeta[T metadata](group column.Group, value *T) error {
	l := &column.Loader{Group: group}
	stored := column.Load[byte](l, "meta")
	if l.Err != nil {
		return l.Err
	}
	// Skipping first proves that every length is backed by data, before any is allocated.
	err := msgpack.NewDecoder(bytes.NewReader(stored.All())).Skip()
	if err == nil {
		err = msgpack.Unmarshal(stored.All(), value)
	}
	if err != nil {
		return fmt.Errorf("%w: metadata: %v", ErrCorrupt, err)
	}
	return nil
}
