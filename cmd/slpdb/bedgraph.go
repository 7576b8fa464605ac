package main

import "github.com/slpdb/slpdb/index"

// A bedGraph has a row for each run of window starts whose scores print the same.
// Windows without a score are left out.
type bedGraph struct {
	rows    *table
	pattern *index.PatternInfo

	// The run under way, if from < to.
	record   *record
	from, to int64
	score    int64
}

func newBedGraph(out *output, pattern *index.PatternInfo) *bedGraph {
	return &bedGraph{rows: newTable(out, formatBedGraph, "chrom", "start", "end", "value"), pattern: pattern}
}

func (g *bedGraph) write(rec *record, from int64, scores []int64) error {
	for i, score := range scores {
		position := from + int64(i)
		if isMissing(g.pattern, score) {
			continue
		}
		if g.record == nil || rec.number != g.record.number || position != g.to || score != g.score && !lookAlike(g.pattern, score, g.score) {
			if err := g.endRun(); err != nil {
				return err
			}
			g.record, g.from, g.score = rec, position, score
		}
		g.to = position + 1
	}
	return nil
}

func (g *bedGraph) endRun() error {
	if g.from == g.to {
		return nil
	}
	g.rows.text(g.record.Name)
	g.rows.integer(g.from)
	g.rows.integer(g.to)
	g.rows.score(g.pattern, g.score)
	return g.rows.endRow()
}

func (g *bedGraph) close() error { return g.endRun() }
