"""Read `--avoid` and `--clearance`.

`files` opens each source with `features` (GeoJSON, ED-269 and ED-318) or `kml`. Both give `Zone`s,
whose shapes are checked in `zone` and whose circles are sized in `radius`. `avoiding` then moves an
instance in among them. `lost` compares them with an earlier plan's.
"""
