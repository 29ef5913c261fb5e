"""A checkout finds its files even if the build loses them, as a line in .gitignore makes it do."""

from pathlib import Path
from zipfile import ZipFile

import pytest

ROOT = Path(__file__).parent.parent
EXAMPLE = {"deadhead/server/example/requests.csv", "deadhead/server/example/fleet.csv"}


def test_the_wheel_holds_every_file_and_no_compiled_kernel(tmp_path):
    builder = pytest.importorskip("hatchling.builders.wheel").WheelBuilder(str(ROOT))
    (built,) = builder.build(directory=str(tmp_path), versions=["standard"])
    with ZipFile(built) as wheel:
        packed = set(wheel.namelist())
    sources = {
        path.relative_to(ROOT / "src").as_posix()
        for path in (ROOT / "src/deadhead").rglob("[!.]*")
        if path.is_file() and "__pycache__" not in path.parts
    }
    assert (sources | EXAMPLE) - packed == set()
    assert not any("__pycache__" in name for name in packed)
