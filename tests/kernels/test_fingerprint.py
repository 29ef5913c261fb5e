import ast
import importlib.util
from pathlib import Path

import deadhead
from deadhead.kernels.fingerprint import imported_sources

PACKAGE = Path(deadhead.__file__).parent


def parsed_imports(source):
    package = ".".join(source.relative_to(PACKAGE.parent).parts[:-1])
    for statement in ast.parse(source.read_bytes()).body:
        if isinstance(statement, ast.Import):
            yield from (alias.name for alias in statement.names)
        elif isinstance(statement, ast.ImportFrom):
            written = "." * statement.level + (statement.module or "")
            module = importlib.util.resolve_name(written, package)
            yield from (module, *(f"{module}.{alias.name}" for alias in statement.names))


def test_every_import_that_the_parser_finds_in_the_package_is_followed():
    sources = {
        ".".join(path.relative_to(PACKAGE.parent).with_suffix("").parts): path
        for path in PACKAGE.rglob("*.py")
    }
    modules = {name.removesuffix(".__init__"): path for name, path in sources.items()}
    for source in modules.values():
        expected = {modules[name] for name in parsed_imports(source) if name in modules}
        assert imported_sources(source) == expected, source
