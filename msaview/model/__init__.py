"""Alphabets, alignments, trees, errors and progress: the terms that every layer shares."""
