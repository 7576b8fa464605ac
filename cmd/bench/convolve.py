"""Counts the windows whose dot product with some weights reaches a bound.

usage: convolve.py RECORDS W1,W2,... LEAST

RECORDS is FASTA with one line per sequence, or else one integer per line. Prints
the count, and the seconds spent in scipy's oaconvolve alone.
"""

import sys
import time

import numpy as np
from scipy.signal import oaconvolve


def records(path):
    if not path.endswith(".fa"):
        yield np.loadtxt(path)
        return
    with open(path, "rb") as lines:
        for line in lines:
            if not line.startswith(b">"):
                yield np.frombuffer(line.rstrip(), np.uint8).astype(np.float64)


def pieces(path):
    """Groups records into pieces of the size at which oaconvolve is fastest."""
    piece = []
    for record in records(path):
        piece.append(record)
        if sum(map(len, piece)) >= 1 << 18:
            yield piece
            piece = []
    if piece:
        yield piece


def main(path, weights, least):
    kernel = np.array(weights.split(",")[::-1], np.float64)
    count, seconds = 0, 0.0
    for piece in pieces(path):
        text = np.concatenate(piece)
        if len(text) < len(kernel):
            continue
        if seconds == 0:
            oaconvolve(text, kernel)  # a first call also loads code and gets memory
        start = time.perf_counter()
        scores = oaconvolve(text, kernel, mode="valid")
        seconds += time.perf_counter() - start
        for record in piece:
            inside = scores[: max(0, len(record) - len(kernel) + 1)]
            count += np.count_nonzero(np.rint(inside) >= int(least))
            scores = scores[len(record) :]
    print(count, seconds)


if __name__ == "__main__":
    main(*sys.argv[1:])
