"""A re-plan at `--now`, as an ordinary plan of what is still open.

`past` says which stops of the earlier plan stand, `posts` where that leaves each vehicle, and
`deliveries` takes the loads aboard to their drop-offs. `handover` makes the smaller instance of
what is left. The planner and `audit` see only that instance, and `stitching` puts the day together
again.
"""
