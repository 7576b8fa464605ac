// Package sysmem tells how much memory the machine can spare.
package sysmem

import "math"

// Free returns the bytes that this process could still get, or the largest int64
// if the system does not say.
func Free() int64 {
	if bytes, ok := free(); ok {
		return bytes
	}
	return math.MaxInt64
}
