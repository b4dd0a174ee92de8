"""The propagators that are neither clauses nor linear. Each gives its reason at once."""
