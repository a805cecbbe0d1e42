"""The PO-MSA panel."""
