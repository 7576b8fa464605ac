package main

import (
	"encoding/json"
	"io"

	"github.com/slpdb/slpdb/index"
)

type summaryJSON struct {
	Kind      index.Kind    `json:"kind"`
	Decimals  int           `json:"decimals"`
	Records   int           `json:"records"`
	Length    int64         `json:"length"`
	Rules     int           `json:"rules"`
	Height    int           `json:"height"`
	Bytes     int64         `json:"bytes"`
	FreeBytes int64         `json:"free_bytes"`
	Tries     []trieJSON    `json:"tries"`
	Patterns  []patternJSON `json:"patterns"`
	Parts     []partJSON    `json:"parts"`
}

type trieJSON struct {
	Window   int   `json:"window"`
	Nodes    int64 `json:"nodes"`
	Alpha    int64 `json:"alpha"`
	Unmerged int64 `json:"unmerged_nodes"`
}

type patternJSON struct {
	Name     exactString  `json:"name"`
	Length   int          `json:"length"`
	Score    index.Score  `json:"score"`
	Strand   index.Strand `json:"strand"`
	Decimals int          `json:"decimals"`
}

type partJSON struct {
	Name    string           `json:"name"`
	Pattern exactString      `json:"pattern,omitempty"`
	Bytes   int64            `json:"bytes"`
	Buckets map[string]int64 `json:"buckets"`
}

// An exactString keeps the bytes that are not UTF-8, which package json would replace.
type exactString string

func (s exactString) MarshalJSON() ([]byte, error) { return appendJSONString(nil, string(s)), nil }

func writeSummaryJSON(w io.Writer, info index.Info, usage index.Usage) error {
	s := summaryJSON{
		Kind: info.Kind, Decimals: info.Decimals, Records: info.Records, Length: info.Length, Rules: info.Rules, Height: info.Height,
		Bytes: usage.File, FreeBytes: usage.Free, Tries: []trieJSON{}, Patterns: []patternJSON{},
	}
	for _, t := range info.Tries {
		s.Tries = append(s.Tries, trieJSON{t.Window, t.Nodes, t.Alpha, info.Length - t.Alpha})
	}
	for _, p := range info.Patterns {
		s.Patterns = append(s.Patterns, patternJSON{exactString(p.Name), p.Length, p.Score, p.Strand, p.Decimals})
	}
	for _, part := range usage.Parts {
		s.Parts = append(s.Parts, partJSON{part.Name, exactString(part.Pattern), part.Bytes, part.Arrays})
	}
	encoder := json.NewEncoder(w)
	encoder.SetEscapeHTML(false)
	return encoder.Encode(s)
}
