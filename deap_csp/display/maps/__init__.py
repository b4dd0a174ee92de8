"""The map of routes that `Result.draw` makes."""
