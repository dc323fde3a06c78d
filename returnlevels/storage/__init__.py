"""The download cache, the table definitions and the releases."""
