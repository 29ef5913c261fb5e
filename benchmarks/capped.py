"""Run a command under a cap on time and memory, and measure both. Needs Linux's /proc."""

import os
import re
import subprocess
import tempfile
import time
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).parent.parent
POLL_SECONDS = 0.01


@dataclass(frozen=True)
class Caps:
    seconds: float = 300.0
    gigabytes: float = 16.0


@dataclass(frozen=True)
class Usage:
    wall_seconds: float
    peak_mb: float
    output: str
    failure: str  # empty after a clean exit


def run_capped(
    command: Sequence[str | Path], caps: Caps, variables: Mapping[str, str] | None = None
) -> Usage:
    environment = {**os.environ, **(variables or {})}
    with tempfile.TemporaryFile("w+", errors="replace") as log:
        began = time.perf_counter()
        process = subprocess.Popen(command, stdout=log, stderr=log, cwd=ROOT, env=environment)
        try:
            peak_mb, failure = _watch(process, caps, began)
        finally:
            wall_seconds = time.perf_counter() - began
            process.kill()
            status = process.wait()
        log.seek(0)
        output = log.read()
    if status and not failure:
        failure = output.strip().rpartition("\n")[2][:120] or f"exit status {status}"
    return Usage(wall_seconds, peak_mb, output, failure)


def _watch(process: subprocess.Popen, caps: Caps, began: float) -> tuple[float, str]:
    """Wait until the process ends or breaks a cap. Return its peak memory, and the broken cap."""
    peak_mb = 0.0
    while process.poll() is None:
        peak_mb = max(peak_mb, _peak_mb(process.pid))
        if peak_mb > 1000 * caps.gigabytes:
            return peak_mb, f"over {caps.gigabytes:g} GB"
        if time.perf_counter() - began > caps.seconds:
            return peak_mb, f"over {caps.seconds:g} s"
        time.sleep(POLL_SECONDS)
    return peak_mb, ""


def _peak_mb(pid: int) -> float:
    """Read the high-water mark of resident memory. `getrusage` would count this process's too."""
    found = re.search(r"VmHWM:\s*(\d+)", Path(f"/proc/{pid}/status").read_text())
    return int(found[1]) * 1024 / 1e6 if found else 0.0
