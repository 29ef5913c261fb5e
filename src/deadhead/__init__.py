"""Route planning for fleets that differ in speed and carry one load at a time."""
