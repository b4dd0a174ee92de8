"""Vehicles and stops, as `Problem.add_routes` states them."""
