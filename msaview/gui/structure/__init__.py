"""The 3D view of the rows' structures."""
