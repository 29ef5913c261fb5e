"""The default planner: matching, patching, search and lower bounds."""
