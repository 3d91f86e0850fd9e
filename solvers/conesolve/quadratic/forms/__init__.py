"""A quadratic program restated: as rows, in other units, and as a cone program."""
