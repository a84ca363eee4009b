"""Mechanics on arrays. Nothing here imports CAD or touches a file."""
