"""A hash of all the source that can end up in a module's kernels.

Numba looks only at a kernel's own file, and so misses edits to its callees and constants.
"""

import functools
import hashlib
import re
from pathlib import Path

_SOURCES = Path(__file__).parents[2]

# Parsing the modules properly would add a tenth of a second to every start.
_IMPORT = re.compile(
    r"^(?:from|import) (deadhead[\w.]*)(?: import (\((?:[^)#]|#.*\n)*\)|[^#\n]*))?", re.MULTILINE
)


@functools.cache
def fingerprint(source: Path) -> str:
    """Hash a module with all that it imports from this package, directly or not."""
    sources, waiting = set(), [source]
    while waiting:
        path = waiting.pop()
        if path not in sources:
            sources.add(path)
            waiting += imported_sources(path)
    texts = "\0".join(_read(path) for path in sorted(sources))
    return hashlib.sha256(texts.encode()).hexdigest()[:16]


@functools.cache
def imported_sources(source: Path) -> frozenset[Path]:
    """Return the files of this package that a module imports at its top level."""
    modules = []
    for module, names in _IMPORT.findall(_read(source)):
        modules.append(module)
        if (file := _file_of(module)) and file.name == "__init__.py":  # any name may be a module
            modules += [f"{module}.{name}" for name in re.findall(r"\w+", re.sub("#.*", "", names))]
    return frozenset(filter(None, map(_file_of, modules)))


@functools.cache
def _file_of(module: str) -> Path | None:
    path = _SOURCES.joinpath(*module.split("."))
    file = path / "__init__.py" if path.is_dir() else path.with_suffix(".py")
    return file if file.is_file() else None


@functools.cache
def _read(source: Path) -> str:
    return source.read_text(encoding="utf-8")
