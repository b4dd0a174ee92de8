"""Annealing where all costs and constraints are on one, two or three variables."""
