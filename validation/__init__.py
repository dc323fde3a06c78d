"""Seeded studies of whether the numbers mean what they say. `make validate` runs them all."""
