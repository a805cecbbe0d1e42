"""Scoring schemes, and the sum-of-pairs and entropy scores. NumPy only: no compiler is needed."""
