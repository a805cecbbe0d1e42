"""Versions side by side, and the table of results."""
