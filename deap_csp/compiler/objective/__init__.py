"""From an objective and the wishes to a cost that kernels minimise."""
