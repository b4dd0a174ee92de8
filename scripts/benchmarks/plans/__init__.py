"""What the sections on schedules and on routes share: files, runs, sections and tables."""
