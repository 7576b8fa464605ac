package main

import (
	"bufio"
	"bytes"
	"fmt"
	"os"
	"strconv"
	"strings"

	"github.com/slpdb/slpdb/index"
	"github.com/slpdb/slpdb/slp"
)

const (
	small  = "sars2-1k"
	medium = "sars2-25k"
	large  = "sars2-100k"
	// probe is the CDC's N1 forward primer.
	probe = "GACCCCAAAATCAGCGAAAT"
	// mismatches is what every search for primers allows.
	mismatches = 2
)

var maxFlag = "--max=" + strconv.Itoa(mismatches)

// unpacked returns a zstd file of the data, decompressed.
func (b *bench) unpacked(name string) string {
	return b.once(name, func(path string) { b.run("zstd", "-dq", "--long=31", "-o", path, b.find(name+".zst")) })
}

// indexOf returns an index of a collection of genomes, built with default settings.
func (b *bench) indexOf(collection string) string {
	return b.once(collection+".slpdb", func(path string) { b.run(b.slpdb, "build", path, b.find(collection+".fa.zst")) })
}

func (b *bench) open(path string) (*index.Index, index.Info) {
	ix, err := index.Open(path, index.Options{ReadOnly: true})
	b.check(err)
	info, err := ix.Info()
	b.check(err)
	return ix, info
}

func (b *bench) info(path string) index.Info {
	ix, info := b.open(path)
	b.check(ix.Close())
	return info
}

// copyOf returns a fresh copy of an index, to change.
func (b *bench) copyOf(path string) string {
	copied := b.path("copy.slpdb")
	b.check(os.RemoveAll(copied))
	b.run(b.slpdb, "backup", path, copied)
	return copied
}

// A sequence is a record of the plain text, in upper case.
type sequence struct {
	name    string
	letters []byte
}

func (b *bench) sequences(path string) []sequence {
	ix, info := b.open(path)
	defer ix.Close()
	all, text := make([]sequence, info.Records), make([]byte, info.Length)
	for i := range all {
		record, err := ix.Record(i)
		b.check(err)
		all[i], text = sequence{record.Name, text[:record.Length]}, text[record.Length:]
		b.check(ix.ReadText(all[i].letters, i, 0))
		copy(all[i].letters, bytes.ToUpper(all[i].letters))
	}
	return all
}

func (b *bench) grammarOf(sequences []sequence) *slp.Grammar {
	builder := slp.NewBuilder(b.ctx, nil)
	for _, s := range sequences {
		_, err := builder.Write(s.letters)
		b.check(err)
		b.check(builder.EndRecord())
	}
	g, err := builder.Finish()
	b.check(err)
	return g
}

func (b *bench) writeFile(name string, write func(*bufio.Writer)) string {
	return b.once(name, func(path string) {
		file, err := os.Create(path)
		b.check(err)
		w := bufio.NewWriterSize(file, 1<<20)
		write(w)
		b.check(w.Flush())
		b.check(file.Close())
	})
}

func (b *bench) writeFASTA(name string, sequences []sequence) string {
	return b.writeFile(name, func(w *bufio.Writer) {
		for _, s := range sequences {
			fmt.Fprintf(w, ">%s\n%s\n", s.name, s.letters)
		}
	})
}

// peerFASTA returns the medium collection with N for the gap letters that stop some peers.
func (b *bench) peerFASTA() string {
	return b.writeFile("peers.fa", func(w *bufio.Writer) {
		gaps := strings.NewReplacer("_", "N", "-", "N")
		for _, s := range b.sequences(b.indexOf(medium)) {
			fmt.Fprintf(w, ">%s\n%s\n", s.name, gaps.Replace(string(s.letters)))
		}
	})
}

func (b *bench) primers() []index.Pattern {
	file, err := os.Open(b.find("artic-v4.1.primer.bed"))
	b.check(err)
	defer file.Close()
	patterns, err := index.ReadPatterns(file.Name(), file)
	b.check(err)
	return patterns
}

func (b *bench) writePatterns(name string, patterns []index.Pattern) string {
	return b.writeFile(name, func(w *bufio.Writer) {
		for _, p := range patterns {
			fmt.Fprintf(w, "%s\t%s\n", p.Name, p.Text)
		}
	})
}

func (b *bench) primerFile() string { return b.writePatterns("primers.tsv", b.primers()) }

func (b *bench) probeFile() string {
	return b.writePatterns("probe.tsv", []index.Pattern{{Name: "N1F", Text: probe}})
}
