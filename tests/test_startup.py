import os
import subprocess
import sys

HEAVY = {"numpy", "numba", "polars", "scipy", "highspy", "matplotlib", "rich", "dask"}

MEASURE = """
import numpy as np
from deadhead.space import distance
print(distance.distances(distance.plane(np.array([[0, 0], [3, 4]])), 0, 1))
print(sum(distance._measure.stats.cache_misses.values()))
"""


def test_help_imports_nothing_heavy():
    arguments = [sys.executable, "-X", "importtime", "-m", "deadhead", "solve", "--help"]
    done = subprocess.run(arguments, capture_output=True, text=True, check=True)
    imported = {line.rpartition("|")[2].strip() for line in done.stderr.splitlines()}
    assert "typer" in imported
    assert not imported & HEAVY


def test_two_first_runs_at_once_leave_a_cache_that_a_third_can_use(tmp_path):
    def start():
        environment = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path)}
        arguments = [sys.executable, "-c", MEASURE]
        return subprocess.Popen(arguments, env=environment, stdout=subprocess.PIPE, text=True)

    assert [run.communicate()[0].split()[0] for run in (start(), start())] == ["5.0", "5.0"]
    assert start().communicate()[0].split() == ["5.0", "0"]
