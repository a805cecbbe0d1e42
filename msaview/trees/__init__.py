"""Distances between sequences, and the trees built from them."""
