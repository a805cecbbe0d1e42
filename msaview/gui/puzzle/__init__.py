"""The Phylo puzzle."""
