"""Run the examples in the README and the docs, each page's in order, beside a copy of examples/.

That is every `python` block, and every `deadhead` or `cd` line of a shell block. An `output` block
holds lines that the last command prints. A block that is slow or needs the reader's own files has
`<!-- not run -->` on the line before it.
"""

import json
import re
import runpy
import shlex
import shutil
from pathlib import Path

import pytest

from deadhead.reading import read_instance

ROOT = Path(__file__).parent.parent
PAGES = sorted([*ROOT.glob("README.md"), *ROOT.glob("docs/*.md")])
BLOCK = re.compile(r"^(<!-- not run -->\n+)?```(\w*)\n(.*?)^```", re.MULTILINE | re.DOTALL)
COMMAND = re.compile(r"^(?:\$ )?(?:\.venv/bin/)?(deadhead|cd) (?!reproduce)(.*)", re.MULTILINE)
LINK = re.compile(r"\]\((?!\w+:)([^)#]*)#?([^)]*)")


def examples(page):
    """Yield the language or the program, and the code of each example."""
    for left_out, language, code in BLOCK.findall(page.read_text("utf-8")):
        if not left_out and language in ("python", "output"):
            yield language, code
        elif not left_out and language in ("sh", "bash", "console"):
            yield from COMMAND.findall(code.replace("\\\n", ""))


@pytest.mark.parametrize(
    "page", [page for page in PAGES if any(examples(page))], ids=lambda page: page.name
)
def test_the_examples_work(page, command, tmp_path, monkeypatch):
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    names, out = {}, ""
    for language, code in examples(page):
        if language == "python":
            exec(compile(code, str(page), "exec"), names)
        elif language == "cd":
            monkeypatch.chdir(code)
        elif language == "output":
            assert set(code.splitlines()) <= set(out.splitlines())
        else:
            status, out, err = command(*shlex.split(code, comments=True))
            assert status == 0, f"deadhead {code}\n{err}"


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    prose = BLOCK.sub("", page.read_text("utf-8"))
    for link, anchor in LINK.findall(prose):
        target = page.parent / link if link else page
        assert target.exists()
        assert not anchor or anchor in anchors_of(target)


def anchors_of(page):
    headings = re.findall(r"^#+ (.*)", page.read_text("utf-8"), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


def test_the_guide_shows_the_settings_that_it_uses():
    settings = (ROOT / "examples/taxi/settings.toml").read_text()
    assert f"```toml\n{settings}```" in (ROOT / "docs/guide.md").read_text("utf-8")


def test_every_key_of_the_plan_file_is_documented():
    keys = set()
    json.loads((ROOT / "tests/reading/format-1.json").read_text(), object_hook=keys.update)
    documented = set(re.findall(r"`(\w+)`", (ROOT / "docs/plan-file.md").read_text("utf-8")))
    assert keys - documented == set()


def test_the_example_is_what_its_generator_writes(tmp_path):
    runpy.run_path(str(ROOT / "examples/generate.py"))["write_example"](tmp_path)
    for name in (path.relative_to(tmp_path) for path in tmp_path.rglob("*.*")):
        assert (tmp_path / name).read_text() == (ROOT / "examples" / name).read_text()


def test_the_town_shows_both_roads_and_zones():
    """Planning it would compile the search twice more, so its loads have to do."""
    town = ROOT / "examples/town"
    tables = town / "requests.csv", town / "fleet.csv"
    straight = read_instance(*tables).problem.loaded
    for described in ({"roads": town / "map.osm"}, {"avoid": town / "zones.geojson"}):
        instance = read_instance(*tables, **described)
        assert (instance.problem.loaded > 1.01 * straight).sum() > 2
        assert len(instance.usable.vehicles) == 3
