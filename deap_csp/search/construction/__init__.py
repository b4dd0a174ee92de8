"""Assignments built one variable at a time, with no backtracking."""
