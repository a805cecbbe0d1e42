"""What is said of the columns, in lanes between the ruler and the grid, and in figures."""
