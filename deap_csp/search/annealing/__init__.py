"""Simulated annealing: on cost tables where a problem is made of them, else on any constraints."""
