"""The sections on routes, against the best values known, PyVRP and OR-Tools."""
