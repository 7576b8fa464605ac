package convolution

import (
	"math/bits"
	"slices"
)

// A hasher rolls a polynomial hash over windows of packed labels. Equal hashes
// are only a hint: the windows are always compared.
type hasher struct {
	width, span int // the bytes of a label and of a window
	wraps       bool
	oldest      uint64 // the factor of the byte that leaves the window
}

const (
	// maxWrappingWindow bounds the windows that are hashed modulo 2^64, which is
	// fastest. Longer ones go modulo a prime, because most of those of a text like
	// the Thue–Morse word would collide, whatever the factor.
	maxWrappingWindow = 256

	hashFactor = 0x9E3779B97F4A7C15
	hashSpread = 0xD6E8FEB86659FD93
	hashPrime  = 1<<61 - 1
)

func newHasher(window, width int) hasher {
	h := hasher{width: width, span: window * width, wraps: window <= maxWrappingWindow, oldest: 1}
	for range h.span {
		if h.wraps {
			h.oldest *= hashFactor
		} else {
			h.oldest = modPrime(foldedProduct(h.oldest, hashFactor%hashPrime))
		}
	}
	return h
}

// append appends, for each label, the hash of the window that ends there, or of
// all the labels up to there if they are fewer.
func (h hasher) append(dst []uint32, labels []byte) []uint32 {
	start := len(dst)
	dst = slices.Grow(dst, len(labels))[:start+len(labels)]
	out := dst[start:]
	if h.wraps {
		h.rollWrapping(out, labels)
	} else {
		h.rollModPrime(out, labels)
	}
	count := len(labels) / h.width
	for i := 0; h.width > 1 && i < count; i++ {
		out[i] = out[(i+1)*h.width-1]
	}
	return dst[:start+count]
}

// rollWrapping writes a hash per byte. Adding 1 to each makes leading zeros count.
func (h hasher) rollWrapping(out []uint32, labels []byte) {
	sum := uint64(0)
	for i, b := range labels[:min(len(labels), h.span)] {
		sum = sum*hashFactor + uint64(b) + 1
		out[i] = uint32(sum * hashSpread >> 32)
	}
	for i := h.span; i < len(labels); i++ {
		sum = sum*hashFactor + (uint64(labels[i]) + 1 - (uint64(labels[i-h.span])+1)*h.oldest)
		out[i] = uint32(sum * hashSpread >> 32)
	}
}

// rollModPrime is rollWrapping modulo hashPrime. The running sum stays below 2^62.
func (h hasher) rollModPrime(out []uint32, labels []byte) {
	sum := uint64(0)
	for i, b := range labels {
		change := uint64(b) + 1
		if i >= h.span {
			change += foldedProduct(uint64(labels[i-h.span])+1, hashPrime-h.oldest)
		}
		sum = foldedProduct(sum, hashFactor%hashPrime) + change
		sum = sum&hashPrime + sum>>61
		out[i] = uint32(modPrime(sum) * hashSpread >> 32)
	}
}

// foldedProduct returns a number below 2^63 that equals a·b modulo hashPrime, for a < 2^62 and b < 2^61.
func foldedProduct(a, b uint64) uint64 {
	hi, lo := bits.Mul64(a, b<<3)
	return hi + lo>>3
}

func modPrime(x uint64) uint64 {
	x = x&hashPrime + x>>61
	return min(x, x-hashPrime)
}
