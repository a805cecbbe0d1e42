"""The partial-order graph of an alignment (PO-MSA), and what is read from it."""
