"""Measurements of speed and size. Run them all with ``python -m benchmarks``."""
