"""Iterates, merit functions, stopping tests and safeguards of the sequential methods."""
