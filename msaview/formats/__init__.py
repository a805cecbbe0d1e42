"""Reading and writing files: one module for each format, and what they share."""
