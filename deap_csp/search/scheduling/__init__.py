"""Search on the order of tasks: a serial decoder, annealing, and tabu search on critical blocks."""
