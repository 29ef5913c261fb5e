"""Whether `deadhead compile` reaches every kernel: `python -m benchmarks.compiled`."""

import importlib
import pkgutil
from typing import Any

from numba.core.dispatcher import Dispatcher

import deadhead
from benchmarks import command, markdown
from deadhead.rehearsal import kinds_on, rehearse


def compiled() -> None:
    """Rehearse every kind of problem, and count each kernel's signatures.

    None may have 0. One that takes a space needs 3, and one that also takes the rules 18, unless
    it is for only some of them.
    """
    for kind in kinds_on():
        rehearse(kind)
    rows = [
        {"kernel": name, "signatures": len(each.signatures)} for name, each in kernels().items()
    ]
    print(markdown.table(("kernel", "signatures"), sorted(rows, key=lambda row: row["signatures"])))


def kernels() -> dict[str, Any]:
    found = pkgutil.walk_packages(deadhead.__path__, "deadhead.")
    modules = [importlib.import_module(each.name) for each in found if "__" not in each.name]
    return {
        f"{value.__module__}.{value.__name__}": value
        for module in modules
        for value in vars(module).values()
        if isinstance(value, Dispatcher)
    }


if __name__ == "__main__":
    command.run(compiled)
