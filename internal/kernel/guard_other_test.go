//go:build !unix

package kernel

import "testing"

func guarded[T integer](_ testing.TB, n int) []T { return make([]T, n) }
