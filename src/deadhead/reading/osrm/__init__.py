"""Read `--roads URL`: `server` talks to the user's OSRM, `matrix` asks it for all distances,
`courses` for the finished plan's streets, and `driving` moves an instance onto them."""
