"""From the tables that users have to an `Instance`.

`sources` opens each table with one of the `formats`. `headers` finds the column of each field,
`cells` reads those columns, and `distances` reads a table of distances. Bad rows are noted in
`Rows` along the way, and `instance` reports or skips them at the end. A column whose header is only
likely is on trial meanwhile, and is put aside if its cells don't fit. Last, `unused` accounts for
every column that was not read.
"""

from deadhead.reading.instance import read_instance

__all__ = ["read_instance"]
