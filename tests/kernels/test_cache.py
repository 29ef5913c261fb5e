import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import deadhead

TOY = """
from deadhead.kernels.jit import kernel
from deadhead.rules import (
    first,  # a comment (with brackets)
    second,
)

@kernel
def scaled(value):
    return second.FACTOR * value
"""
CALL = """
from deadhead.toy import scaled
print(scaled({}), len(scaled.stats.cache_misses))
"""
SMALL_DISK = "import resource; resource.setrlimit(resource.RLIMIT_FSIZE, (4096, 4096))"

# Both find the cache empty. Then the other process saves its signature, just before this one does.
OVERTAKEN = f"""
import os, subprocess, sys
replace = os.replace
def overtake(*paths):
    os.replace = replace
    subprocess.run([sys.executable, "-c", {CALL.format(0.25)!r}], check=True)
    replace(*paths)
os.replace = overtake
"""

# A script with no guard for `__main__`. Compiling one signature starts a process for the other.
AHEAD = """
import time, numba
from deadhead.kernels.spare_cores import compiling_ahead
from deadhead.toy import scaled
with compiling_ahead(lambda: [(scaled, 0.5)], cores=1):
    scaled(1)
    for _ in range(6000):
        if not scaled.file((numba.float64,)).exists():
            time.sleep(0.01)
"""


@pytest.fixture
def package(tmp_path):
    """A copy of the package that has one kernel, whose factor lives in another module."""
    source, copy = Path(deadhead.__file__).parent, tmp_path / "deadhead"
    shutil.copytree(source / "kernels", copy / "kernels", ignore=lambda *_: ["__pycache__"])
    for name in ("errors.py", "collector.py"):
        shutil.copy(source / name, copy)
    (copy / "rules").mkdir()
    for name in ("__init__.py", "rules/__init__.py", "rules/first.py"):
        (copy / name).touch()
    (copy / "rules/second.py").write_text("FACTOR = 2")
    (copy / "toy.py").write_text(TOY)
    return copy


def call(package, value, first=""):
    """Return, from a new process, the kernel's result and how many times it was compiled."""
    environment = os.environ | {"NUMBA_CACHE_DIR": "", "PYTHONDONTWRITEBYTECODE": "1"}
    arguments = [sys.executable, "-c", first + CALL.format(value)]
    printed = subprocess.check_output(arguments, cwd=package.parent, env=environment, text=True)
    return [float(word) for word in printed.split()]


def cached(package):
    return list(package.glob("__pycache__/*"))


@pytest.mark.skipif(os.name == "nt", reason="Windows has no limit on a file's size")
def test_a_failed_write_after_an_upgrade_does_not_bring_back_the_old_code(package):
    assert call(package, 1) == [2, 1]
    (package / "rules/second.py").write_text("FACTOR = 3")
    assert call(package, 1, SMALL_DISK) == [3, 1]
    assert not cached(package)
    assert call(package, 1) == [3, 1]
    assert call(package, 1) == [3, 0]


def test_two_processes_that_save_other_signatures_at_once_each_get_their_own(package):
    assert call(package, 3, OVERTAKEN) == [0.5, 1, 6, 1]
    assert call(package, "3), scaled(0.25") == [6, 0.5, 0]


def test_a_kernel_that_was_forecast_is_compiled_by_another_process(package):
    assert call(package, 0.25, AHEAD) == [0.5, 1]


def test_stale_files_are_cleared_and_a_damaged_one_is_replaced(package):
    (package / "__pycache__").mkdir()
    for name in ("toy.scaled-cpython.py311.nbi", "toy.renamed-0-0.nbc", "gone.kernel-0-0.nbc"):
        (package / "__pycache__" / name).touch()
    kept = package / "__pycache__/errors.kernel-0-0.nbc"
    kept.touch()
    call(package, 1)
    kept.unlink()
    [file] = cached(package)
    content = bytearray(file.read_bytes())
    content[len(content) // 2] ^= 1
    file.write_bytes(content)
    assert call(package, 1) == [2, 1]
    assert call(package, 1) == [2, 0]


def test_without_the_compiler_the_command_says_why_and_the_cure(tiny_tables):
    arguments = [sys.executable, "-m", "deadhead", "solve", *tiny_tables]
    environment = os.environ | {"NUMBA_DISABLE_JIT": "1"}
    done = subprocess.run(arguments, env=environment, capture_output=True, text=True)
    assert done.returncode == 2
    assert "Unset NUMBA_DISABLE_JIT" in " ".join(done.stderr.split())
    assert "Traceback" not in done.stderr
