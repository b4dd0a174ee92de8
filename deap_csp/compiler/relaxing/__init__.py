"""From a network to the linear programme that bounds its cost, or shows that it has no solution."""
