"""`auto`, and the two algorithms that are parts of it: `memetic` and `local-search`."""
