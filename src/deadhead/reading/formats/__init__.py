"""From the bytes of a file, or a Python object, to a `Table` of cells."""
