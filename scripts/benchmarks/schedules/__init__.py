"""The sections on schedules: shops and projects, against the best values known and CP-SAT."""
