"""Complete search: propagation, orderings, restarts and nogoods."""
