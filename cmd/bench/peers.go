package main

import (
	"bufio"
	_ "embed"
	"fmt"
	"os"
	"slices"
	"strconv"
	"strings"

	"github.com/slpdb/slpdb/index"
	"github.com/slpdb/slpdb/internal/dna"
	"github.com/slpdb/slpdb/internal/kernel"
)

// scanFlat runs the C scanner, and returns its counts and the CPU seconds of its scan alone.
func (b *bench) scanFlat(fasta, patterns string) (counts string, cpu float64) {
	var stdout strings.Builder
	_, stderr := b.exec(&stdout, b.flatscan, fasta, patterns, strconv.Itoa(mismatches))
	return stdout.String(), b.lastNumber(stderr)
}

// scanPlain counts the patterns' hits on both strands of text in memory, with
// slpdb's own best kernel on one thread. It returns rows as `slpdb count` does.
func scanPlain(sequences []sequence, patterns []index.Pattern) string {
	const bases, block = "ACGT", 1 << 15
	var table [256]byte
	for letter := range table {
		if table[letter] = 0xFF; strings.IndexByte(bases, byte(letter)) >= 0 {
			table[letter] ^= 1 << strings.IndexByte(bases, byte(letter))
		}
	}
	sets := []kernel.Translation{kernel.NewTranslation(&table, 0x20, 0x5F)}
	var strands [][]kernel.Term
	overlap := 0
	for _, p := range patterns {
		letters := []byte(p.Text)
		for range 2 {
			var terms []kernel.Term
			for offset, letter := range letters {
				terms = append(terms, kernel.Term{Set: int32(strings.IndexByte(bases, letter)), Offset: int32(offset)})
			}
			strands, overlap = append(strands, terms), max(overlap, len(terms)-1)
			dna.ReverseComplement(letters)
		}
	}

	counts := make([]int, len(patterns))
	var planes kernel.Planes
	var hits []int32
	var padded []byte
	for _, s := range sequences {
		for start := 0; start < len(s.letters); start += block {
			text := s.letters[start:min(len(s.letters), start+block+overlap)]
			real := len(text)
			if real < block+overlap { // so that shorter patterns reach the record's end
				padded = append(append(padded[:0], text...), strings.Repeat("N", min(overlap, block+overlap-real))...)
				text = padded
			}
			planes.Load(text, sets, overlap)
			for i, terms := range strands {
				hits = planes.Within(hits[:0], terms, mismatches)
				inside, _ := slices.BinarySearch(hits, int32(real-len(terms)+1))
				counts[i/2] += inside
			}
		}
	}
	var rows strings.Builder
	for i, p := range patterns {
		fmt.Fprintf(&rows, "%s\t%d\n", p.Name, counts[i])
	}
	return rows.String()
}

// fuzznuc returns the seconds that EMBOSS takes to list the probe's hits, and their number.
func (b *bench) fuzznuc() (wall float64, hits int) {
	report := b.once("fuzznuc.tsv", func(path string) {
		u, _ := b.exec(nil, "fuzznuc", "-auto", "-sequence", b.peerFASTA(), "-pattern", probe, "-pmismatch", strconv.Itoa(mismatches),
			"-complement", "-rformat", "excel", "-outfile", path)
		b.peers["fuzznuc"] = u.wall
	})
	rows, err := os.ReadFile(report)
	b.check(err)
	return b.peers["fuzznuc"], strings.Count(string(rows), "\n") - strings.Count(string(rows), "SeqName\t")
}

// seqkit is fuzznuc for `seqkit locate`, on all cores.
func (b *bench) seqkit() (wall float64, hits int) {
	var rows strings.Builder
	u, _ := b.exec(&rows, "seqkit", "locate", "-i", "-m", strconv.Itoa(mismatches), "-p", probe, b.peerFASTA())
	return u.wall, strings.Count(withoutHeader(rows.String()), "\n")
}

//go:embed convolve.py
var convolveScript string

// scipy returns the seconds that oaconvolve alone takes over the records of a
// file, and how many windows score at least least.
func (b *bench) scipy(records, weights string, least int64) (wall float64, count string) {
	script := b.writeFile("convolve.py", func(w *bufio.Writer) { w.WriteString(convolveScript) })
	// Debian's scipy is for Debian's Python, which need not be first on the path.
	// Keeping freed memory spares it page faults, which would multiply its time.
	const keep = "=4000000000"
	count, rest, _ := strings.Cut(b.run("env", "MALLOC_TRIM_THRESHOLD_"+keep, "MALLOC_MMAP_THRESHOLD_"+keep, "/usr/bin/python3", script, records, weights, strconv.FormatInt(least, 10)), " ")
	return b.lastNumber(rest), count
}
