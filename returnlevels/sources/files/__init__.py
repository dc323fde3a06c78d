"""Users' own files: one general table reader, with descriptions of agencies on top.

`reading.read` leads a file through these modules, in turn:

1. `unpacking`, `formats`: from a path to bytes, and on to the reader of their format.
2. `delimited`, `workbooks`, `parquet`: a `Grid` of cells, in which `layout` finds the `Table`.
3. `interpretation`: `agencies` and `roles` say what each column is, `times` reads the dates, and
   `quantities`, `measures` and `numbers` the values. The result is a `Series` for each station.
4. `steps` or `yearly`: that series as a record, or as annual maxima.
"""
