"""The Gantt chart of a schedule. Importing its modules loads matplotlib."""
