"""The problem on finitely many index points, and when its solution is the answer."""
