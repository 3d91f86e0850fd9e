"""The region, its interior and tangents, and the polytope around it."""
