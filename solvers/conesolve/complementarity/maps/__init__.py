"""Each problem as the map F whose complementarity conditions a Newton method solves."""
