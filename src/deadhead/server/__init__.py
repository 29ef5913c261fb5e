"""`deadhead serve`: the page, and planning over HTTP.

A request passes the `guard`, and `forms` makes an `Order` of it. `routes` puts that into a `pool`
as a job, which one of the `workers`, or a `cluster`, carries out as one of the `tasks`. Only the
tasks import the readers and the planner, so only a worker can be brought down by a client's file.
The `office` holds the pools, their `readiness`, and the `shelf` of jobs.
"""
