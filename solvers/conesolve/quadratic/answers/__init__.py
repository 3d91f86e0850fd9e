"""From a method's point to a result: polishing and certificates."""
