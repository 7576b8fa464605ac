// Package kernel holds the inner loops that slide a pattern over a block of text.
//
// Each kernel runs on AVX-512, AVX2 or plain Go, as package isa chooses, with
// the same result. The assembly trusts its arguments; the functions here check
// them and panic on a caller's mistake, as indexing does. Nothing is allocated
// except to grow a list of hits or the buffers of a Planes.
//
// Output i always belongs to the window that starts at text[i]. Positions are
// int32 because blocks are meant to fit the cache: some tens of thousands of symbols.
package kernel

//go:generate go run -C gen .
