"""Measurements of speed and of the quality of the ranking. docs/benchmarks.md has the current figures."""
