"""The working tree against a git revision: checkouts, a process for each, and timed rounds."""
