package index

// A Kind says what a collection's symbols are.
type Kind string

// The kinds of collection.
const (
	DNA     Kind = "dna"     // letters of any case, on two strands, where U equals T
	Protein Kind = "protein" // letters of any case
	Bytes   Kind = "bytes"
	Numbers Kind = "numbers" // int64, in fixed point if the index has decimals
)

func (k Kind) isSequence() bool { return k == DNA || k == Protein }

// Info sums up an index.
type Info struct {
	Kind Kind
	// Decimals is the number of decimal places of a collection of numbers: each is stored times 10^Decimals.
	Decimals int
	Records  int
	Length   int64 // N: the symbols of all records
	Rules    int   // n: the size of the grammar
	Height   int
	Tries    []TrieInfo    // by ascending window
	Patterns []PatternInfo // in the order added
}

// TrieInfo describes a stored trie.
type TrieInfo struct {
	Window int
	Nodes  int64 // one per distinct window
	// Alpha is the redundancy that the grammar alone captures: without merging
	// equal windows, the trie would have Length - Alpha nodes.
	Alpha int64
}

// PatternInfo describes a pattern as an index reads it.
type PatternInfo struct {
	Name   string
	Length int
	Score  Score
	Strand Strand // Plus, Minus or Both
	// Decimals is the number of decimal places of its scores.
	Decimals int
}

// Info sums up the index, without reading its arrays.
func (ix *Index) Info() (info Info, err error) {
	err = ix.read(func(st *state) error {
		g := st.grammar
		info = Info{Kind: st.Kind, Decimals: int(st.Decimals), Records: g.NumRecords(), Length: g.Len(), Rules: g.NumRules(), Height: g.Height()}
		for _, window := range st.tries() {
			t, err := st.trie(window)
			if err != nil {
				return err
			}
			info.Tries = append(info.Tries, TrieInfo{t.Window(), t.Nodes(), t.Alpha()})
		}
		for _, entry := range st.Patterns {
			info.Patterns = append(info.Patterns, entry.info())
		}
		return nil
	})
	return info, err
}

// Usage says where an index's bytes go.
type Usage struct {
	// File is the file's size, and Free the part that [Index.Compact] would give
	// back. In an application's database, both are the whole database's.
	File, Free int64
	Parts      []Part
}

// A Part is a stored structure: the grammar, a trie, a pattern's scores and so on.
type Part struct {
	Name    string // as in docs/format.md
	Pattern string // the name of the pattern that it is, if it is one
	Bytes   int64
	Arrays  map[string]int64 // the bytes of each of its buckets
}

// Usage measures the index, without reading its arrays.
func (ix *Index) Usage() (usage Usage, err error) {
	err = ix.read(func(st *state) error {
		stored, err := st.snapshot.Usage()
		usage = Usage{File: stored.File, Free: stored.Free}
		patterns := map[string]string{}
		for _, entry := range st.Patterns {
			patterns[patternGroup(entry.ID)] = entry.Name
		}
		for _, name := range append([]string{catalogGroup, recordsGroup, caseGroup, grammarGroup}, st.derivedGroups()...) {
			if arrays, exists := stored.Groups[name]; exists {
				part := Part{Name: name, Pattern: patterns[name], Arrays: arrays}
				for _, bytes := range arrays {
					part.Bytes += bytes
				}
				usage.Parts = append(usage.Parts, part)
			}
		}
		return err
	})
	return usage, err
}
