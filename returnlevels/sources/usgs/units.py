"""USGS's units in metric ones. Both are exact."""

METRES_A_FOOT = 0.3048
CUBIC_METRES_A_CUBIC_FOOT = 0.028316846592
