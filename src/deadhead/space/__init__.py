"""Distances on the plane, on the sphere and from a table, and searches over them."""
