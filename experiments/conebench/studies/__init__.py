"""Whole studies: from a typed config, through the runner, to a report."""
