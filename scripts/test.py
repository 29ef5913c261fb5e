"""Set everything up and run the tests. Any arguments go to pytest."""

import sys

from environment import run_module

# Each worker compiles what it needs, so more than two would mostly repeat that.
WORKERS = ("--numprocesses=2", "--dist=loadfile")

if __name__ == "__main__":
    sys.exit(run_module("pytest", *WORKERS, *sys.argv[1:], extra="test"))
