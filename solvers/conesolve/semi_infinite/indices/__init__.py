"""The index set T, and the two independent searches of it."""
