"""The engines, a folder for each. No populations here."""
