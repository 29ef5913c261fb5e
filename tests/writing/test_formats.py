"""What holds for every format."""

import contextlib
import gc
import sys

import pytest

from deadhead import InputError
from tests.samples import EXTENSIONS, ODD_PLANS, city_plan, small_plan

SIGNATURES = {
    "json": b"{",
    "csv": b"vehicle,",
    "xlsx": b"PK",
    "geojson": b"{",
    "png": b"\x89PNG",
    "svg": b"<?xml",
    "html": b"<!doctype html>",
}


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("name", ODD_PLANS)
def test_odd_plans_are_written_in_every_format(name, tmp_path):
    plan = ODD_PLANS[name]()
    for extension in EXTENSIONS if name == "limits" else set(EXTENSIONS) - {"png"}:
        plan.write(path := tmp_path / f"plan.{extension.upper()}")
        assert path.read_bytes().removeprefix(b"\xef\xbb\xbf").startswith(SIGNATURES[extension])


@contextlib.contextmanager
def disk_full_after(size):
    resource = pytest.importorskip("resource")
    limits = resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (size, limits[1]))
    try:
        yield
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, limits)


@pytest.mark.filterwarnings("error::pytest.PytestUnraisableExceptionWarning")
@pytest.mark.parametrize("extension", EXTENSIONS)
def test_a_full_disk_leaves_the_old_file_whole(extension, tmp_path):
    path, plan = tmp_path / f"plan.{extension}", city_plan(20, 2)
    plan.write(path)
    old = path.read_bytes()
    with pytest.raises(InputError, match="Nothing was changed"), disk_full_after(len(old) // 2):
        plan.write(path)
    gc.collect(1)
    assert path.read_bytes() == old
    assert list(tmp_path.iterdir()) == [path]


@pytest.mark.parametrize("room", [100, 1000, 5000])
def test_a_full_disk_leaves_nothing_that_fails_later(room, tmp_path, monkeypatch):
    plan, late_failures = city_plan(5, 2), []
    monkeypatch.setattr(sys, "unraisablehook", late_failures.append)
    with disk_full_after(room):
        with pytest.raises(InputError) as failure:
            plan.write(tmp_path / "plan.xlsx")
        del failure
        gc.collect()
    assert late_failures == []


@pytest.mark.parametrize(
    ("name", "expected"),
    [("plan.pdf", "must be one of"), ("none/plan.json", "no folder"), ("taken.json", "a folder")],
)
def test_an_impossible_output_is_refused(name, expected, tmp_path):
    (tmp_path / "taken.json").mkdir()
    with pytest.raises(InputError, match=expected):
        small_plan().write(tmp_path / name)
