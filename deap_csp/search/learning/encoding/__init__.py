"""From a network to clauses, linear inequalities and a few propagators that explain."""
