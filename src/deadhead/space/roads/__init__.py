"""Distances on a road network: exact, from hub labels, with no matrix.

`streets` and their `moves` are contracted into a `hierarchy` once for a map: that is a `network`.
For one problem, its points are `snapping`'s places, which `ramps` join to the graph and `labelling`
gives hub labels. Those answer for distances, `offers`, `paths` and `transit`, through `ways`.
"""
