"""What every kernel stands on: compilation and its cache, bit operations, random numbers."""
