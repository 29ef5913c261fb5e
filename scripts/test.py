"""Set everything up and run the tests. Any arguments go to pytest."""

import os
import sys

from environment import run_module

# Each worker compiles what it needs, so more than two would mostly repeat that.
WORKERS = ("--numprocesses=2", "--dist=loadfile", "--no-loadscope-reorder")

if __name__ == "__main__":
    os.environ.setdefault("POLARS_MAX_THREADS", "1")  # on tiny tables, more only spin
    os.environ.pop("PYTHONDONTWRITEBYTECODE", None)  # dozens of tests start Python anew
    sys.exit(run_module("pytest", *WORKERS, *sys.argv[1:], extra="test"))
