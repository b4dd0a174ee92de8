"""Simulated annealing on the ledger of a priced network, with penalties for hard constraints."""
