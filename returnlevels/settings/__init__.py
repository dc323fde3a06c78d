"""The settings of a run: the TOML file, and the flags that override it."""
