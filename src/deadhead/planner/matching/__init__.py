"""Giving every pickup a predecessor at least empty travel, and the prices that prove it.

Matching and then patching is Karp's method for the asymmetric travelling salesman, which
Treleaven, Pavone and Frazzoli brought to vehicles that carry one load at a time.
"""
