"""The search on routes: ruin and recreate under annealing, and Or-opt chains for a single tour."""
