"""Block-diagonal symmetric matrices, affine maps to them, and their derivatives."""
