"""Agencies and file formats. Each yields the same `Observations`."""
