"""A solver for MiniZinc: its library of native constraints, its configuration and its protocol."""
