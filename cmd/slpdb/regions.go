package main

import (
	"errors"
	"fmt"
	"iter"
	"math"
	"strconv"
	"strings"

	"github.com/slpdb/slpdb/cmd/slpdb/internal/humanize"
	"github.com/slpdb/slpdb/index"
	"github.com/slpdb/slpdb/internal/remedy"
	"github.com/slpdb/slpdb/internal/textfile"
)

const regionHelp = `A REGION is RECORD, RECORD:I or RECORD:I-J, 1-based and inclusive; an index of one
record also takes I and I-J. No region means everything, and - reads regions from
standard input, one a line.`

// A region is a range of a record's positions, 0-based and half-open.
type region struct {
	record   *record
	from, to int64
	span     string // I or I-J as it was typed; empty for a whole record
}

type record struct {
	index.Record
	number int
}

// A resolver turns REGION arguments into the starts of windows of one length.
type resolver struct {
	ix      *index.Index
	records int
	window  int64

	lookups int
	byName  map[string]*record // every record, once lookups have cost as much as listing them
}

// newResolver takes the length of a pattern, or 1 for positions in the text itself.
func newResolver(ix *index.Index, window int) (*resolver, error) {
	info, err := ix.Info()
	return &resolver{ix: ix, records: info.Records, window: int64(window)}, err
}

// parse reads RECORD, RECORD:I or RECORD:I-J, and in an index of one record I or I-J.
func (r *resolver) parse(text string) (region, error) {
	if found, err := r.find(text); found != nil || err != nil {
		return r.whole(found), err
	}
	colon := strings.LastIndexByte(text, ':')
	span := text[colon+1:]
	first, last, isSpan := parseSpan(span)
	var found *record
	var err error
	if colon >= 0 {
		found, err = r.find(text[:colon])
	} else if isSpan && r.records == 1 {
		found, err = r.record(0)
	}
	switch {
	case err != nil:
		return region{}, err
	case found == nil && isSpan && colon < 0:
		return region{}, regionErrorf(index.ErrNotFound, "the index has %s, so write the region as RECORD:%s; %w", humanize.Count(r.records, "record"), text, remedy.ListRecords)
	case found == nil && isSpan:
		return region{}, regionErrorf(index.ErrNotFound, "no record is named %q; %w", text[:colon], remedy.ListRecords)
	case found == nil:
		return region{}, regionErrorf(index.ErrNotFound, "no record is named %q; %w", text, remedy.ListRecords)
	case !isSpan:
		return region{}, regionErrorf(index.ErrRange, "region %q is not RECORD, RECORD:I or RECORD:I-J", text)
	}
	whole := r.whole(found)
	switch {
	case first < 1 || first > whole.to:
		return region{}, regionErrorf(index.ErrRange, "region %q is out of range: %s", text, r.validRange(whole))
	case last < first:
		return region{}, regionErrorf(index.ErrRange, "region %q ends before it starts", text)
	}
	return region{found, first - 1, min(last, whole.to), span}, nil
}

func (r *resolver) validRange(whole region) string {
	switch name := whole.record.Name; {
	case whole.record.Length == 0:
		return fmt.Sprintf("%q is empty", name)
	case whole.to == 0:
		return fmt.Sprintf("%q has length %d, shorter than the pattern's %d", name, whole.record.Length, r.window)
	case r.window > 1:
		return fmt.Sprintf("windows of %q start at 1-%d", name, whole.to)
	default:
		return fmt.Sprintf("%q has positions 1-%d", name, whole.to)
	}
}

// parseSpan reads I, I-J, or I- for the rest.
func parseSpan(text string) (first, last int64, ok bool) {
	start, end, isRange := strings.Cut(text, "-")
	first, ok = parsePosition(start)
	switch {
	case !ok || !isRange:
		return first, first, ok
	case end == "":
		return first, math.MaxInt64, true
	}
	last, ok = parsePosition(end)
	return first, last, ok
}

// parsePosition allows commas, as genome browsers write them. A huge number saturates.
func parsePosition(text string) (int64, bool) {
	position, err := strconv.ParseUint(strings.ReplaceAll(text, ",", ""), 10, 63)
	return int64(position), err == nil || errors.Is(err, strconv.ErrRange)
}

func (r *resolver) whole(rec *record) region {
	if rec == nil {
		return region{}
	}
	return region{record: rec, to: max(0, rec.Length-r.window+1)}
}

func (r *resolver) record(number int) (*record, error) {
	rec, err := r.ix.Record(number)
	return &record{rec, number}, err
}

// find returns the record of this name, as it is or as a table prints it, or nil.
func (r *resolver) find(name string) (*record, error) {
	found, err := r.findExact(name)
	if found == nil && err == nil {
		if plain, ok := unescapeField(name); ok && plain != name {
			return r.findExact(plain)
		}
	}
	return found, err
}

func (r *resolver) findExact(name string) (*record, error) {
	if r.lookups++; r.byName == nil && r.lookups > r.records {
		r.byName = make(map[string]*record, r.records)
		for whole, err := range r.everything {
			if err != nil {
				return nil, err
			}
			r.byName[whole.record.Name] = whole.record
		}
	}
	if r.byName != nil {
		return r.byName[name], nil
	}
	number, err := r.ix.FindRecord(name)
	if errors.Is(err, index.ErrNotFound) {
		return nil, nil
	} else if err != nil {
		return nil, err
	}
	return r.record(number)
}

// everything yields each whole record.
func (r *resolver) everything(yield func(region, error) bool) {
	for number := range r.records {
		if rec, err := r.record(number); !yield(r.whole(rec), err) {
			return
		}
	}
}

// regions lists what the arguments name: everything if there are none, and for "-"
// the lines of standard input as they come. All the others are checked at once.
func (a *app) regions(ix *index.Index, window int, args []string) (iter.Seq2[region, error], error) {
	r, err := newResolver(ix, window)
	if len(args) == 0 || err != nil {
		return r.everything, err
	}
	var parts []iter.Seq2[region, error]
	for _, arg := range args {
		if arg == "-" {
			stdin, err := a.takeStdin()
			if err != nil {
				return nil, err
			}
			parts = append(parts, r.lines(textfile.NewLines(stdinName, stdin)))
			continue
		}
		parsed, err := r.parse(arg)
		if err != nil {
			return nil, err
		}
		parts = append(parts, func(yield func(region, error) bool) { yield(parsed, nil) })
	}
	return func(yield func(region, error) bool) {
		for _, part := range parts {
			for next, err := range part {
				if !yield(next, err) {
					return
				}
			}
		}
	}, nil
}

// remembered reads regions to their end, so that they can be listed more than once.
func remembered(regions iter.Seq2[region, error]) iter.Seq2[region, error] {
	var all []region
	for r, err := range regions {
		if err != nil {
			return func(yield func(region, error) bool) { yield(r, err) }
		}
		all = append(all, r)
	}
	return func(yield func(region, error) bool) {
		for _, r := range all {
			if !yield(r, nil) {
				return
			}
		}
	}
}

func (r *resolver) lines(lines *textfile.Lines) iter.Seq2[region, error] {
	return func(yield func(region, error) bool) {
		for lines.Next() {
			text := strings.TrimSpace(lines.Text())
			if text == "" {
				continue
			}
			parsed, err := r.parse(text)
			if err != nil {
				err = fmt.Errorf("line %d of %s: %w", lines.Number(), stdinName, err)
			}
			if !yield(parsed, err) {
				return
			}
		}
		if err := lines.Err(); err != nil {
			yield(region{}, err)
		}
	}
}

// inPieces hands use a region's content, as much at a time as the buffer holds.
func inPieces[T any](r region, buffer []T, read func(dst []T, record int, from int64) error, use func(piece []T, from int64) error) error {
	for from := r.from; from < r.to; from += int64(len(buffer)) {
		piece := buffer[:min(int64(len(buffer)), r.to-from)]
		if err := read(piece, r.record.number, from); err != nil {
			return err
		}
		if err := use(piece, from); err != nil {
			return err
		}
	}
	return nil
}

// A regionError matches one of the library's errors, and so gets its file and remedy.
type regionError struct {
	error
	kind error
}

func (e regionError) Unwrap() []error { return []error{e.kind, e.error} }

func regionErrorf(kind error, format string, args ...any) error {
	return regionError{fmt.Errorf(format, args...), kind}
}
