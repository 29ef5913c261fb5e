"""Set everything up and plan the example. Any arguments go to `deadhead solve`."""

import sys

from environment import run_module

TABLES = ("examples/requests.csv", "examples/fleet.csv")
OUTPUTS = ("-o", "plan.html", "-o", "plan.xlsx", "-o", "plan.json")

if __name__ == "__main__":
    sys.exit(run_module("deadhead", "solve", *TABLES, *OUTPUTS, *sys.argv[1:]))
