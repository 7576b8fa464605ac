// Package convolution slides patterns over a grammar without expanding it.
//
// It implements "Computing convolution on grammar-compressed text" by Tanaka,
// I, Inenaga, Bannai and Takeda. A window's score depends only on its symbols,
// and each window is stabbed by one rule. So a [Trie] holds the windows of each
// rule once, here with equal windows merged, in r nodes that do not grow with
// the text's length N. Scoring a pattern of m symbols takes O(r log m) time and
// gives a value per node. From those [Scores], C[i] takes O(log N) time, a count
// O(r), and a listing O(1) per occurrence after one pass over the rules.
//
// Scores are exact. Positions count from 0. A trie and its results are immutable
// and safe for concurrent use, and long calls use the cores that GOMAXPROCS allows.
package convolution
