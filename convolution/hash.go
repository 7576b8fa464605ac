package convolution

import "slices"

// A hasher rolls a polynomial hash, modulo 2^64, over windows of packed labels.
// Equal hashes are only a hint: the windows are always compared.
type hasher struct {
	width, span int    // the bytes of a label and of a window
	oldest      uint64 // the factor of the byte that leaves the window
}

const hashFactor = 0x9E3779B97F4A7C15

func newHasher(window, width int) hasher {
	h := hasher{width: width, span: window * width, oldest: 1}
	for range h.span {
		h.oldest *= hashFactor
	}
	return h
}

// append appends, for each label, the hash of the window that ends there, or of
// all the labels up to there if they are fewer.
func (h hasher) append(dst []uint32, labels []byte) []uint32 {
	// Adding 1 to each byte makes leading zeros count.
	const spread = 0xD6E8FEB86659FD93
	start := len(dst)
	dst = slices.Grow(dst, len(labels))[:start+len(labels)]
	out, sum := dst[start:], uint64(0)
	for i, b := range labels[:min(len(labels), h.span)] {
		sum = sum*hashFactor + uint64(b) + 1
		out[i] = uint32(sum * spread >> 32)
	}
	for i := h.span; i < len(labels); i++ {
		sum = sum*hashFactor + (uint64(labels[i]) + 1 - (uint64(labels[i-h.span])+1)*h.oldest)
		out[i] = uint32(sum * spread >> 32)
	}
	count := len(labels) / h.width
	for i := 0; h.width > 1 && i < count; i++ {
		out[i] = out[(i+1)*h.width-1]
	}
	return dst[:start+count]
}
