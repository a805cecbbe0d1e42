"""Figures for print: the same drawing code serves SVG, PDF and PNG."""
