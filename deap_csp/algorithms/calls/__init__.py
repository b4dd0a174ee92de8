"""`solve`, `count` and `explain`: from the user's arguments to a checked answer."""
