"""Lazy clause generation: a complete search that learns a clause from each conflict."""
