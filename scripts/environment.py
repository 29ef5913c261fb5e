"""Keep the project's own virtual environment, .venv, with nothing but the standard library."""

import hashlib
import os
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
VENV = ROOT / ".venv"
PYTHON = VENV / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
OLDEST_PYTHON = (3, 11)
INTERRUPTED = 130
_PIP_FLAGS = ("--disable-pip-version-check", "--no-input")  # nobody would see a question


def run_module(*arguments: str, extra: str = "") -> int:
    """Run `python -m ...` in the environment, after any set-up that is due. Return its status."""
    try:
        _create()
        _install(extra)
        return _python("-m", *arguments)
    except KeyboardInterrupt:
        return INTERRUPTED


def _python(*arguments: str) -> int:
    with subprocess.Popen([str(PYTHON), *arguments], cwd=ROOT) as process:
        try:
            return process.wait()
        except KeyboardInterrupt:  # the process got it too, and may want to save its work
            process.wait()
            raise


def _create() -> None:
    if PYTHON.exists() and any(PYTHON.parent.glob("pip*")):
        return
    if sys.version_info < OLDEST_PYTHON:
        sys.exit(f"deadhead needs Python 3.11 or later, but this is {sys.version.split()[0]}.")
    print(f"Creating a virtual environment in {VENV}", flush=True)
    if subprocess.call([sys.executable, "-m", "venv", "--clear", str(VENV)]):
        sys.exit("That failed. On Debian and Ubuntu, install the package python3-venv first.")


def _install(extra: str) -> None:
    """Install the project, unless that was done for this very folder and pyproject.toml."""
    wanted = hashlib.sha256(bytes(ROOT) + (ROOT / "pyproject.toml").read_bytes()).hexdigest()
    stamp = VENV / f"installed-{extra or 'base'}"
    if stamp.exists() and stamp.read_text() == wanted:
        return
    print("Installing deadhead and what it needs. That takes a minute, once.", flush=True)
    project = f".[{extra}]" if extra else "."
    install = [str(PYTHON), "-m", "pip", "install", *_PIP_FLAGS, "-e", project]
    done = subprocess.run(install, cwd=ROOT, stdout=subprocess.PIPE, stderr=subprocess.STDOUT)
    if done.returncode:
        sys.stderr.buffer.write(done.stdout)
        sys.stderr.buffer.flush()
        sys.exit("The installation failed. Cure what pip says above, and run this again.")
    stamp.write_text(wanted)
