"""The long suite on real programs, and the means of running programs that the benchmarks share."""
