"""Read `--roads` and `--profile`.

An `extract` is cut into `segments` and `restrictions` by one of the `profiles`. `preparing` makes a
network of those, which the `cache` keeps, and `driving` moves an instance onto it.
"""
