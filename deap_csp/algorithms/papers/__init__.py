"""The algorithms of the papers, and their baselines."""
