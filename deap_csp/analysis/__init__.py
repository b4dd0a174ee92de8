"""What structure a network has: differences, cliques, the roles of variables, cost tables."""
