"""What the methods are made of: profiles, the DP, merging along a tree, refinement."""
