"""Structures in space: their shapes, their rows, their superposition and lDDT."""
