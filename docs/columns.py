"""Prints columns.md from the tables' definitions: python docs/columns.py > docs/columns.md"""

from returnlevels.storage.tables import TABLES

print("# Columns\n")
print("Made by `docs/columns.py` from the definitions in `returnlevels/storage/tables.py`.")
print("Bold columns identify a row. A `?` marks a column that may be NULL.")
for table in TABLES.values():
    print(f"\n## `{table.name}`\n\n{table.comment}.\n\n| Column | Type | Meaning |\n|---|---|---|")
    for column in table.columns:
        name = f"**`{column.name}`**" if column in table.key else f"`{column.name}`"
        print(f"| {name} | {column.type}{'?' * column.optional} | {column.comment} |")
