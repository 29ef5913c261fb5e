"""Set everything up and run the tests. Any arguments go to pytest."""

import sys

from environment import run_module

if __name__ == "__main__":
    sys.exit(run_module("pytest", *sys.argv[1:], extra="test"))
