package main

import (
	"fmt"
	"maps"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/slpdb/slpdb/cmd/slpdb/internal/humanize"
	"github.com/slpdb/slpdb/index"
)

func writeSummaryText(out *output, path string, info index.Info, usage index.Usage) error {
	fmt.Fprintf(out, "index    %s, %s%s\n", printable(path), humanize.Bytes(usage.File), saving(info, usage.File))
	fmt.Fprintf(out, "text     N = %s in %s\n", content(info), humanize.Count(info.Records, "record"))
	fmt.Fprintf(out, "grammar  n = %s, height %d%s\n", humanize.Count(info.Rules, "rule"), info.Height, grammarSaving(info, usage))

	tries := [][]string{{"trie", "alpha", "N - alpha", "nodes stored", "N / nodes"}}
	for _, t := range info.Tries {
		tries = append(tries, []string{"window " + humanize.Int(t.Window), humanize.Int(t.Alpha), humanize.Int(info.Length - t.Alpha), humanize.Int(t.Nodes), ratio(info.Length, t.Nodes)})
	}
	writeAligned(out, tries)

	patternBytes := map[string]int64{}
	for _, part := range usage.Parts {
		patternBytes[part.Pattern] = part.Bytes
	}
	patterns := [][]string{{"pattern", "length", "score", "strand", "bytes"}}
	for _, p := range info.Patterns {
		patterns = append(patterns, []string{string(appendField(nil, p.Name)), humanize.Int(p.Length), string(p.Score), string(p.Strand), humanize.Bytes(patternBytes[p.Name])})
	}
	if len(info.Patterns) > 0 {
		writeAligned(out, patterns)
	} else {
		fmt.Fprint(out, "\nno pattern is stored\n")
	}
	writeAligned(out, bucketRows(usage))
	return out.spill()
}

func grammarSaving(info index.Info, usage index.Usage) string {
	for _, part := range usage.Parts {
		if part.Name == "grammar" {
			return ", " + humanize.Bytes(part.Bytes) + saving(info, part.Bytes)
		}
	}
	return ""
}

// saving compares a size with the plain text's, at a byte a letter or 8 a number.
func saving(info index.Info, bytes int64) string {
	plain := float64(info.Length)
	if info.Kind == index.Numbers {
		plain *= 8
	}
	if factor := plain / float64(bytes); factor >= 1 {
		return fmt.Sprintf(" (%s times smaller than the plain text)", formatFactor(factor))
	}
	return " (larger than the plain text)"
}

func ratio(a, b int64) string {
	if b == 0 {
		return "-"
	}
	return formatFactor(float64(a) / float64(b))
}

func formatFactor(factor float64) string {
	if factor < 100 {
		return fmt.Sprintf("%.1f", factor)
	}
	return humanize.Int(int64(factor + 0.5))
}

// bucketRows accounts for every byte of the file. The patterns, which may be thousands, are summed.
func bucketRows(usage index.Usage) [][]string {
	rows := [][]string{{"bucket", "bytes", "share"}}
	add := func(name string, bytes int64) {
		rows = append(rows, []string{name, humanize.Bytes(bytes), fmt.Sprintf("%.1f%%", 100*float64(bytes)/float64(usage.File))})
	}
	parts := []index.Part{}
	patterns := index.Part{Name: "patterns", Arrays: map[string]int64{}}
	for _, part := range usage.Parts {
		if part.Pattern == "" {
			parts = append(parts, part)
			continue
		}
		patterns.Bytes += part.Bytes
		for name, bytes := range part.Arrays {
			patterns.Arrays[name] += bytes
		}
	}
	if patterns.Bytes > 0 {
		parts = append(parts, patterns)
	}
	overhead := usage.File - usage.Free
	for _, part := range parts {
		add(part.Name, part.Bytes)
		for _, name := range slices.Sorted(maps.Keys(part.Arrays)) {
			if name != "" && len(part.Arrays) > 1 {
				add("  "+printable(name), part.Arrays[name])
			}
		}
		overhead -= part.Bytes
	}
	add("page overhead", overhead)
	add("free, until compact", usage.Free)
	return rows
}

// writeAligned writes a blank line and a table: the first column to the left, the others to the right.
func writeAligned(out *output, rows [][]string) {
	// One very long name should not push all rows off the screen.
	const maxWidth = 48
	widths := make([]int, len(rows[0]))
	for _, row := range rows {
		for i, cell := range row {
			widths[i] = min(maxWidth, max(widths[i], utf8.RuneCountInString(cell)))
		}
	}
	var text strings.Builder
	for _, row := range rows {
		fmt.Fprintf(&text, "\n%-*s", widths[0], row[0])
		for i := 1; i < len(row); i++ {
			fmt.Fprintf(&text, "  %*s", widths[i], row[i])
		}
	}
	fmt.Fprintln(out, text.String())
}

// content says what an index holds, as in "29,903 DNA letters".
func content(info index.Info) string {
	switch info.Kind {
	case index.DNA:
		return humanize.Count(info.Length, "DNA letter")
	case index.Protein:
		return humanize.Count(info.Length, "protein letter")
	case index.Bytes:
		return humanize.Count(info.Length, "byte")
	}
	if info.Decimals > 0 {
		return humanize.Count(info.Length, "number") + " of " + humanize.Count(info.Decimals, "decimal place")
	}
	return humanize.Count(info.Length, "number")
}
