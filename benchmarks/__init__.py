"""Measure deadhead, alone and against other solvers. See docs/benchmarks.md."""
