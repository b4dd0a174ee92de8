"""Short runs that between them need every kernel, and so fill the cache."""
