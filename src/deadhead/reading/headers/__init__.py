"""From the headers of a table to the column that holds each field."""
