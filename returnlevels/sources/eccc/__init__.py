"""Environment and Climate Change Canada: the GeoMet service, and IDF files."""
