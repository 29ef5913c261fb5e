"""Distances on the plane, the sphere, a table, roads or among zones, and searches over them."""
