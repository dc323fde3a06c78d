"""NOAA's Global Historical Climatology Network, daily (doi:10.7289/V5D21VHZ)."""
