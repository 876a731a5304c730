"""Benchmarks that measure vkreel and its peers alternately in one run."""
