"""Steps from one form of a constraint to another, shared by the compilers and the writers."""
