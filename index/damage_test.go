package index_test

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"math/rand/v2"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/slpdb/slpdb/fixtures"
	"github.com/slpdb/slpdb/index"
)

var flips = flag.Int("flips", 150, "how many damaged files TestDamage tries")

// A probe reads part of an index. With an error, its lines are those that came before it.
type probe func(context.Context, *index.Index) ([]string, error)

func damageProbes(primer string) (probes []probe) {
	stored, spot := index.Query{Names: []string{"primer", "motif"}, Top: 20, Matched: true}, index.Query{Patterns: []index.Pattern{text(primer)}, Max: whole(2)}
	for _, c := range []struct {
		question
		index.Query
	}{{search, stored}, {search, spot}, {count, spot}, {countByRecord, index.Query{Max: whole(1)}}, {bestByRecord, stored}} {
		probes = append(probes, func(ctx context.Context, ix *index.Index) ([]string, error) { return c.ask(ctx, ix, c.Query) })
	}
	single := func(read func(context.Context, *index.Index) (string, error)) {
		probes = append(probes, func(ctx context.Context, ix *index.Index) ([]string, error) {
			line, err := read(ctx, ix)
			if err != nil {
				return nil, err
			}
			return []string{line}, nil
		})
	}
	single(func(_ context.Context, ix *index.Index) (string, error) {
		info, err := ix.Info()
		return fmt.Sprint(info), err
	})
	for _, record := range []int{0, 5} {
		single(func(_ context.Context, ix *index.Index) (string, error) {
			r, err := ix.Record(record)
			if err != nil {
				return "", err
			}
			letters := make([]byte, r.Length)
			found, err := ix.FindRecord(r.Name)
			err = errors.Join(err, ix.ReadText(letters, record, 0))
			return fmt.Sprint(r, found, string(letters)), err
		})
		single(func(ctx context.Context, ix *index.Index) (string, error) {
			track, err := ix.Track(ctx, "motif", index.Minus)
			if err != nil {
				return "", err
			}
			scores := make([]int64, 300)
			score, err := track.At(record, 2000)
			err = errors.Join(err, track.Read(scores, record, 100))
			return fmt.Sprint(score, scores), err
		})
	}
	return probes
}

// damage returns a copy of a file that is cut off or has one bit flipped. A third
// of the flips go to the starts of pages, where the numbers that readers follow are.
func damage(rng *rand.Rand, sound []byte) (damaged []byte, kind, place string) {
	const page = 4096
	at := rng.IntN(len(sound))
	switch rng.IntN(10) {
	case 0:
		at -= at % page * rng.IntN(2)
		return sound[:at], "cut", fmt.Sprint("at byte ", at)
	case 1, 2, 3:
		at = at - at%page + rng.IntN(96)
	}
	bit := rng.IntN(8)
	damaged = slices.Clone(sound)
	damaged[at] ^= 1 << bit
	return damaged, "flip", fmt.Sprint("of bit ", bit, " of byte ", at)
}

// A trial follows one damaged file.
type trial struct {
	t      *testing.T
	name   string
	probes []probe
}

// failed tells whether there is an error, which must be one that reports damage.
func (d trial) failed(err error) bool {
	d.t.Helper()
	if err != nil && !errors.Is(err, index.ErrCorrupt) && !errors.Is(err, index.ErrNotIndex) {
		d.t.Errorf("%s: error %q does not report damage", d.name, err)
	}
	return err != nil
}

// answers requires right answers, or errors after right beginnings. It tells whether there was no error.
func (d trial) answers(ix *index.Index, right [][]string) (all bool) {
	d.t.Helper()
	all = true
	for i, probe := range d.probes {
		got, err := probe(d.t.Context(), ix)
		want := right[i]
		if d.failed(err) {
			all, want = false, want[:min(len(got), len(want))]
		}
		if err := difference(got, want); err != nil {
			d.t.Errorf("%s: wrong answer to probe %d: %v", d.name, i, err)
		}
	}
	return all
}

func (d trial) read(path string, right [][]string) (outcome string) {
	ix, err := index.Open(path, index.Options{ReadOnly: true})
	if d.failed(err) {
		return "Open failed"
	}
	defer ix.Close()
	d.failed(errorOf(ix.Usage()))
	switch answered, verified := d.answers(ix, right), !d.failed(ix.Verify(d.t.Context())); {
	case answered && verified:
		return "harmless"
	case answered:
		return "only Verify failed"
	case verified:
		d.t.Errorf("%s: a query fails, but Verify passes", d.name)
	}
	return "a query and Verify failed"
}

func (d trial) write(path string, change func(*index.Index) error, before, after [][]string) (outcome string) {
	ix, err := index.Open(path, index.Options{})
	if d.failed(err) {
		return "Open for writing failed"
	}
	outcome = "the write was made"
	if d.failed(change(ix)) {
		outcome, after = "the write failed", before
	}
	succeed(d.t, ix.Close())
	d.read(path, after)
	return outcome
}

func TestDamage(t *testing.T) {
	ctx, path := t.Context(), tempPath(t)
	var genomes []string
	for _, genome := range fixtures.Genomes(5, 6, 5000) {
		genomes = append(genomes, string(genome[:900])+strings.ToLower(string(genome[900:1000]))+string(genome[1000:]))
	}
	primer := genomes[0][890:910]
	probes := damageProbes(genomes[0][3000:3018])
	rightAnswers := func(ix *index.Index) (right [][]string) {
		for _, probe := range probes {
			got, err := probe(ctx, ix)
			succeed(t, err)
			right = append(right, got)
		}
		return right
	}

	// The file has arrays of several blocks, and free pages that hold its earlier states.
	m := sequences(genomes[:4]...).storing(index.Pattern{Name: "primer", Text: genomes[0][:20]}, smallMotif)
	ix := m.buildAt(t, path, 24)
	m = m.grow(t, ix, sequences(genomes[4:]...)).storing(index.Pattern{Name: "primer", Text: primer})
	succeed(t, ix.Replace(ctx, m.stored[0]))
	m.checkQuery(t, ix, m.targets(probeQuery), probeQuery)
	before := rightAnswers(ix)
	succeed(t, ix.Close())
	sound := readFile(t, path)

	changes := []func(*index.Index) error{
		func(ix *index.Index) error { return ix.Add(ctx, text("GATTACA")) },
		func(ix *index.Index) error { return ix.Append(ctx, sequences(primer+"n").inputs()...) },
		func(ix *index.Index) error { return ix.Compact(ctx) },
	}
	var after [][][]string
	for _, change := range changes {
		succeed(t, os.WriteFile(path, sound, 0o600))
		ix := owned(t)(index.Open(path, index.Options{}))
		succeed(t, change(ix))
		after = append(after, rightAnswers(ix))
		succeed(t, ix.Close())
	}

	tally := map[string]int{}
	for seed := range *flips {
		damaged, kind, place := damage(rand.New(rand.NewPCG(uint64(seed), 0)), sound)
		succeed(t, os.WriteFile(path, damaged, 0o600))
		d := trial{t, fmt.Sprintf("seed %d, %s %s", seed, kind, place), probes}
		tally[kind+": "+d.read(path, before)]++
		tally["then "+d.write(path, changes[seed%len(changes)], before, after[seed%len(changes)])]++
	}
	t.Logf("%d damaged copies of %d bytes: %v", *flips, len(sound), tally)
	if *flips >= 100 && tally["flip: a query and Verify failed"] == 0 {
		t.Error("no flip reached what the probes read")
	}
}
