"""The rules that a route must keep, as the planner asks them."""
