"""Joins the shards' tables into those that one index of all the inputs would print.

Snakemake runs this with the gather rule's files in `snakemake`. Tables are handled
as bytes, so names pass through as slpdb wrote them.
"""

import json
import sys
from itertools import islice


class Namer:
    """Makes record names unique as slpdb does: NAME, NAME#2, NAME#3."""

    def __init__(self):
        self.last = {}  # by name taken: the last number tried after it

    def propose(self, given):
        name, number = given, self.last.get(given, 1)
        while name in self.last:
            number += 1
            name = b"%s#%d" % (given, number)
        return name, number

    def unique(self, given):
        name, number = self.propose(given)
        self.last[given], self.last[name] = number, 1
        return name


def read_rows(path):
    with open(path, "rb") as table:
        next(table)
        return [line.rstrip(b"\n").split(b"\t") for line in table]


def read_renamings(record_tables):
    """Returns each shard's number of records, and its names that differ in the whole collection."""
    whole, sizes, renamings = Namer(), [], []
    for path in record_tables:
        rows, shard, renaming = read_rows(path), Namer(), {}
        for name, *_ in rows:
            stem = name.rpartition(b"#")[0]
            given = stem if shard.propose(stem)[0] == name else name
            shard.unique(given)
            if (final := whole.unique(given)) != name:
                renaming[name] = final
        sizes.append(len(rows))
        renamings.append(renaming)
    return sizes, renamings


def require_one_kind(summaries):
    """Shards that agree on being DNA or not agree with one index of them all."""
    examples = {}
    for path in summaries:
        with open(path, "rb") as summary:
            examples.setdefault(json.load(summary)["kind"], path)
    if len(examples) > 1:
        kinds = " and ".join(f"{kind} ({path})" for kind, path in examples.items())
        sys.exit(f"the shards were read as {kinds}; put --alphabet or --input-format in build_flags")


def add_counts(tables, path):
    """Writes each pattern's total, and returns its count in each shard."""
    by_pattern = list(zip(*map(read_rows, tables)))
    counts = [[int(count) for _, count in rows] for rows in by_pattern]
    with open(path, "wb") as out:
        out.write(b"pattern\tcount\n")
        for rows, by_shard in zip(by_pattern, counts):
            out.write(b"%s\t%d\n" % (rows[0][0], sum(by_shard)))
    return counts


def interleave(tables, row_counts, renamings, path):
    """Writes the rows by pattern and then by shard, with one table open at a time."""
    with open(tables[0], "rb") as first:
        header = next(first)
    column = header.split(b"\t").index(b"record")
    offsets = [len(header)] * len(tables)
    with open(path, "wb") as out:
        out.write(header)
        for by_shard in row_counts:
            for shard, count in enumerate(by_shard):
                with open(tables[shard], "rb") as table:
                    table.seek(offsets[shard])
                    out.writelines(renamed(islice(table, count), column, renamings[shard]))
                    offsets[shard] = table.tell()


def renamed(lines, column, renaming):
    def rename(line):
        cells = line.split(b"\t", column + 1)
        cells[column] = renaming.get(cells[column], cells[column])
        return b"\t".join(cells)

    return map(rename, lines) if renaming else lines


def gather(shards, results):
    require_one_kind(shards.summaries)
    sizes, renamings = read_renamings(shards.records)
    counts = add_counts(shards.counts, results.counts)
    interleave(shards.hits, counts, renamings, results.hits)
    if "by_record" in results.keys():
        interleave(shards.by_record, [sizes] * len(counts), renamings, results.by_record)


gather(snakemake.input, snakemake.output)
