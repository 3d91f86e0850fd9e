"""What lets another person check a run: its sources, its answers, and an archive of both."""
