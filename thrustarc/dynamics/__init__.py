"""Physics with no optimiser in it."""
