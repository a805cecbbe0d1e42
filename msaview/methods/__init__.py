"""The aligners: one module for each method, a registry, and the parts that they share."""
