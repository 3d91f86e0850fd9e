"""The steps of an outer approximation, and the bounds that they move."""
