"""Ways to learn which constraints are hard. `deap_csp.learning` is their public face."""
