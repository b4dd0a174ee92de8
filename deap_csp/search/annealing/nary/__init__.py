"""Simulated annealing on the evaluator of a priced network, with penalties for hard constraints."""
