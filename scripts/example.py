"""Set everything up and plan the example. Any arguments go to `deadhead solve`."""

import sys

from environment import run_module

TABLES = ("examples/requests.csv", "examples/fleet.csv")
OUTPUTS = ("-o", "plan.html", "-o", "plan.xlsx", "-o", "plan.json")
SECONDS = 10  # without a limit the plan is nearly as good, but much less is proven

if __name__ == "__main__":
    limit = f"--time-limit={SECONDS}"
    sys.exit(run_module("deadhead", "solve", *TABLES, *OUTPUTS, limit, *sys.argv[1:]))
