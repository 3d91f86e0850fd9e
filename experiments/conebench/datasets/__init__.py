"""The public sets of problems: what each holds, and how it reaches the cache."""
