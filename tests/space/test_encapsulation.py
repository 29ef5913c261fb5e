"""Only `space/` knows which kind of space it is. Everything else asks it."""

import ast
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
HOMES = (ROOT / "src/deadhead/space", ROOT / "tests/space")
FIELDS = {"kind", "table", "ways"}
NAMES = {"PLANE", "SPHERE", "TABLE", "ROUTED", "METRIC", "PLACE", "FIRST_BY_PLACE", "base"}


def knows_the_kind(node):
    match node:
        case ast.Attribute(value=ast.Name(id=owner) | ast.Attribute(attr=owner), attr=field):
            return owner.endswith("space") and field in FIELDS
        case ast.ImportFrom(module=str(module)) if module.startswith("deadhead.space"):
            return bool(NAMES & {*module.split("."), *(alias.name for alias in node.names)})
        case ast.Call(func=ast.Name(id="Space")):
            return True
    return False


def mentions(source):
    return [node.lineno for node in ast.walk(ast.parse(source)) if knows_the_kind(node)]


def test_nothing_outside_mentions_the_kind_or_the_table():
    found = [
        f"{path.relative_to(ROOT)}:{line}"
        for folder in ("src", "tests", "benchmarks")
        for path in (ROOT / folder).rglob("*.py")
        if not any(path.is_relative_to(home) for home in HOMES)
        for line in mentions(path.read_bytes())
    ]
    assert found == []


@pytest.mark.parametrize(
    "source",
    [
        "space.kind",
        "len(problem.space.table)",
        "from deadhead.space.distance import Space, PLACE",
        "from deadhead.space.base import Space",
        "Space(2, points, table, 1e9)",
    ],
)
def test_a_mention_is_noticed(source):
    assert mentions(source) == [1]
