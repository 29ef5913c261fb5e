import json
import os
import random
import re
from pathlib import Path

import pytest

import deadhead
from deadhead.audit import audit
from deadhead.model.roster import Duty
from deadhead.model.stops import ACTIONS
from deadhead.reading import saved_lines, saved_routes
from deadhead.reading.saved_routes import read_roster
from deadhead.writing import plan_file
from tests.samples import EXTENSIONS, ODD_PLANS, small_instance, small_plan

# Never rewrite these files: they stand for the plans that users have saved.
FORMAT_1 = Path(__file__).with_name("format-1.json")
RELEASED = sorted(FORMAT_1.parent.glob("format-1*.json"))
MANUAL = Path(__file__).parents[2] / "docs" / "plan-file.md"
FUZZ_ROUNDS = int(os.environ.get("DEADHEAD_FUZZ_ROUNDS", "50"))
JUNK = [None, True, -1, 0, 1e99, 10**400, float("nan"), "", "x", "\ud800", [], [[]], {}, {"a": 1}]


@pytest.mark.parametrize("name", ODD_PLANS)
def test_a_saved_plan_loads_back_whole(name, tmp_path):
    plan = ODD_PLANS[name]()
    plan.write(tmp_path / "plan.json")
    assert deadhead.load(tmp_path / "plan.json") == plan


@pytest.mark.parametrize("name", ["dates", "every kind of stop", "hostile ids", "hostile columns"])
def test_a_plan_is_written_and_read_in_any_batches_by_the_short_cut(name, tmp_path, monkeypatch):
    plan, path = ODD_PLANS[name](), tmp_path / "plan.json"
    plan.write(path)
    at_once = path.read_bytes()
    monkeypatch.setattr(plan_file, "BATCH", 2)
    monkeypatch.setattr(saved_lines, "_BATCH_BYTES", 200)
    plan.write(path)
    assert path.read_bytes() == at_once
    assert saved_lines.split_stops(at_once) is not None
    assert deadhead.load(path) == plan


def holds(whole, part):
    """Tell whether some JSON has all of another, whatever keys it adds."""
    if isinstance(part, dict):
        return all(key in whole and holds(whole[key], value) for key, value in part.items())
    if isinstance(part, list):
        return len(whole) == len(part) and all(map(holds, whole, part))
    return whole == part


@pytest.mark.parametrize("path", RELEASED, ids=lambda path: path.name)
def test_a_released_plan_loads_whole_and_is_written_in_every_format(path, tmp_path):
    plan = deadhead.load(path)
    for extension in set(EXTENSIONS) - {"png"}:
        plan.write(tmp_path / f"plan.{extension}")
    assert holds(json.loads((tmp_path / "plan.json").read_text()), json.loads(path.read_text()))


def documented_keys():
    """Return the keys that head a row of the manual's tables, up to those of GeoJSON."""
    text = MANUAL.read_text("utf-8").partition("## GeoJSON")[0]
    heads = re.findall(r"^\| (`[^|]*)\|", text, re.MULTILINE)
    return set(re.findall(r"`(\w+)`", " ".join(heads)))


def released_entries():
    plans = (json.loads(path.read_text()) for path in RELEASED)
    return [(key, holder[key]) for plan in plans for holder, key in slots(plan)]


def test_every_documented_key_has_a_value_in_a_released_plan():
    """For a new key, save one more small plan beside these."""
    filled = {key for key, value in released_entries() if value not in (None, "", [], {})}
    assert {"format", "slack", "streets"} <= documented_keys()
    assert documented_keys() - filled == set()


def test_every_kind_of_stop_is_in_a_released_plan():
    assert {value for key, value in released_entries() if key == "action"} == set(ACTIONS)


def test_every_key_of_format_1_is_still_written(tmp_path):
    small_plan().write(tmp_path / "plan.json")
    released = json.loads(FORMAT_1.read_text())
    recharge, pickup = released["routes"][0]["stops"][3:5]
    recharge["depart"], pickup["arrive"], pickup["wait"] = 25, 30, 0  # it now waits at home
    assert holds(json.loads((tmp_path / "plan.json").read_text()), released)


@pytest.mark.parametrize(
    ("old", "new", "expected"),
    [
        ('["a", "b"]', '["b", "a"]', "in their order"),
        ('"recharge_before": ["b"]', '"recharge_before": []', "in their order"),
        ('"action":"return"', '"action":"start"', "in their order"),
        ('"start_time": 2.0', '"start_time": 1e99', "timed between"),
        ('"x":3.0', '"x":1e308', "wrong value"),
    ],
)
def test_an_edit_that_contradicts_the_rest_is_refused(old, new, expected, tmp_path):
    (tmp_path / "plan.json").write_text(FORMAT_1.read_text().replace(old, new))
    with pytest.raises(deadhead.InputError, match=expected):
        deadhead.load(tmp_path / "plan.json")


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_bare_routes_are_enough_for_a_roster(encoding, tmp_path):
    path = tmp_path / "plan.json"
    path.write_text('{"routes": [{"vehicle": "é", "requests": [7, "007"]}]}', encoding)
    assert read_roster(path).duties == [Duty("é", ["7", "007"])]
    with pytest.raises(deadhead.InputError, match="not a whole plan"):
        deadhead.load(path)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("vehicle,order", "not a .json plan"),
        ("[" * 100_000, "not a .json plan"),
        ("[]", "the file should be an object"),
        ('{"format": 2, "routes": []}', "Upgrade deadhead"),
        ('{"format": "1", "routes": []}', "format should be a number"),
        ('{"routes": [{"vehicle": "v"}]}', r"routes\[0\].requests is missing"),
        ('{"routes": [{"vehicle": "v", "requests": [1.5]}]}', r"requests\[0\] should be text"),
    ],
    ids=range(7),
)
def test_a_bad_plan_is_refused_with_the_place(text, expected, tmp_path):
    (tmp_path / "plan.json").write_text(text)
    with pytest.raises(deadhead.InputError, match=expected):
        read_roster(tmp_path / "plan.json")


def slots(value):
    """Yield each container in some JSON with each of its keys."""
    keys = value if isinstance(value, dict) else range(len(value)) if type(value) is list else ()
    for key in keys:
        yield value, key
        yield from slots(value[key])


def damaged(text, rng):
    if rng.random() < 0.15:
        at = rng.randrange(len(text))
        return text[:at] + rng.choice(["", "9", "-", '"', "\0", "e9"]) + text[at + 1 :]
    plan = json.loads(text)
    container, key = rng.choice(list(slots(plan)))
    if rng.random() < 0.2:
        del container[key]
    else:
        container[key] = rng.choice(JUNK)
    return json.dumps(plan)


def damaged_in_place(text, rng):
    """Keep the layout, so that the short cut is tried."""
    first = text.index('"routes"')
    if rng.random() < 0.2:
        lines = text[first:].split("\n")
        lines[rng.randrange(len(lines))] = rng.choice(lines)
        return text[:first] + "\n".join(lines)
    tokens = list(re.finditer(r'"[^"]*"|[-\w.]+|\S', text[first:]))
    begin, end = (first + at for at in rng.choice(tokens).span())
    junk = [json.dumps(rng.choice(JUNK)), rng.choice(tokens)[0], rng.choice(["", "1e999", "7.5"])]
    return text[:begin] + rng.choice(junk) + text[end:]


def all_that_is_read(path):
    def roster(path):
        read = read_roster(path, with_log=True)
        return read.duties, read.log and read.log.stops.rows()

    for read in (deadhead.load, roster):
        try:
            yield read(path)
        except deadhead.InputError as error:
            yield str(error)


@pytest.mark.parametrize("name", ["dates", "every kind of stop", "hostile ids"])
def test_the_short_cut_changes_neither_what_is_read_nor_why_it_is_refused(name, tmp_path):
    path, rng = tmp_path / "plan.json", random.Random(1)
    ODD_PLANS[name]().write(path)
    text = path.read_text(encoding="utf-8")
    for _ in range(FUZZ_ROUNDS // 3):
        path.write_bytes(damaged_in_place(text, rng).encode())
        quickly = list(all_that_is_read(path))
        with pytest.MonkeyPatch.context() as patch:
            patch.setattr(saved_routes, "split_stops", lambda _: None)
            assert list(all_that_is_read(path)) == quickly


def use_fully(path):
    plan = deadhead.load(path)
    assert str(plan)
    assert plan._repr_html_()
    for extension in ("json", "csv", "geojson", "html"):
        plan.write(path.with_name(f"again.{extension}"))


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("name", ["limits", "dates", "every kind of stop", "own columns"])
def test_a_damaged_plan_is_used_or_refused(name, tmp_path):
    path, rng, instance = tmp_path / "plan.json", random.Random(1), small_instance()
    ODD_PLANS[name]().write(path)
    text, refused = path.read_text(), 0
    for _ in range(FUZZ_ROUNDS):
        path.write_text(damaged(text, rng))
        try:
            audit(instance, read_roster(path))
            use_fully(path)
        except deadhead.InputError:
            refused += 1
    assert 0 < refused < FUZZ_ROUNDS
