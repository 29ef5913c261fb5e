"""Loads and vans along one line, where times can be worked out by hand."""


def load(name, pickup, dropoff, **more):
    ends = {"pickup_x": pickup, "pickup_y": 0, "dropoff_x": dropoff, "dropoff_y": 0}
    return {"id": name, **ends, **more}


def van(name, x, **more):
    return {"id": name, "x": x, "y": 0, "speed": 1, **more}


def orders(plan):
    return {route.vehicle: route.requests for route in plan.routes}


def course(plan, route=0):
    return [(stop.action, stop.x, stop.arrive) for stop in plan.routes[route].stops]
