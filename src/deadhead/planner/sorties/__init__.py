"""A first plan for batteries: rounds that one charge covers, each from a home that it passes."""
