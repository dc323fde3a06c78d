"""Users' own files: one general table reader, with descriptions of agencies on top."""
