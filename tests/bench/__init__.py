"""Benchmarks that measure vkreel and GFXReconstruct alternately in one run."""
