"""Complementarity over a box: its map within the bounds, its conditions, and Newton steps."""
