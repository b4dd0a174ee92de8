"""One run: its limits, its best answer and bound, and how engines share its work."""
