"""The US Geological Survey: the Water Data API, and saved files of annual peaks."""
