# Paths are relative to the folder where snakemake runs. These work at the top of a
# clone or of a release archive.

# The input files in order: a list, or the name of a text file that has one path a line.
inputs:
  - fixtures/genomes.fa
files_per_shard: 1

# What to look for: patterns (as for -f), motifs or values (as for --values-file).
patterns: fixtures/primers.tsv

# Further flags of `slpdb build`, and of `slpdb search` and `slpdb count`.
build_flags: --alphabet dna
search_flags: --max 2

# Also write counts-by-record.tsv, and merged.slpdb.
by_record: false
merge: false

output: results
slpdb: slpdb
