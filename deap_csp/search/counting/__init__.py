"""Proofs by counting: the linear relaxation of a problem has no solution."""
