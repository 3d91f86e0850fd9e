"""The general form: its constraints, their derivatives and sizes, and its conditions."""
