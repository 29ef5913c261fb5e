import re
from pathlib import Path

import pytest

from deadhead.options import DESCRIBING, flag_name
from deadhead.reading.cells.status import status_of
from deadhead.reading.headers.catalogue import FIELDS

DOCS = Path(__file__).parents[2] / "docs"


@pytest.mark.parametrize("role", ["requests", "fleet", "chargers"])
def test_the_manual_lists_just_the_fields_that_are_declared(role):
    page = (DOCS / "inputs.md").read_text("utf-8")
    section = page.partition(f"### {role.title()}\n")[2].partition("\n#")[0]
    first_cells = " ".join(re.findall(r"^\|([^|]*)\|", section, re.MULTILINE))
    assert set(re.findall(r"`(\w+)`", first_cells)) == set(FIELDS[role])


@pytest.mark.parametrize("keyword", DESCRIBING)
def test_the_manual_has_every_option_that_describes_a_problem(keyword):
    assert f"| `{flag_name(keyword)}" in (DOCS / "commands.md").read_text("utf-8")
    assert f"`{keyword}`" in (DOCS / "python.md").read_text("utf-8")


def test_every_status_in_the_manual_is_read_as_its_row_says():
    section = (DOCS / "replanning.md").read_text("utf-8").partition("## Status")[2]
    rows = re.findall(r"^\| `(\w+)` \| ([^|`]*) \|", section, re.MULTILINE)[1:]
    assert len(rows) == 4
    for status, spellings in rows:
        assert set(map(status_of, spellings.split(", "))) == {status_of(status)}
