"""The content of a tab: tree, names, grid and tracks, all in register."""
