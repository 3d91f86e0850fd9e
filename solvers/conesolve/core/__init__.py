"""Results, runs, input checks, errors and differences: what every layer builds on."""
