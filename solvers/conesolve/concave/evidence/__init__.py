"""What the check looks for: wrong curvature, better points, and proofs of emptiness."""
