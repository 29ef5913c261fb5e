"""Reorder long routes whose order no rule constrains, each as a travelling salesman's tour.

The kernels know no rules, so they are compiled once for each kind of space.
"""
