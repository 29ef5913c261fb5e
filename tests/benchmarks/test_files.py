import re
import sys

import pytest

from benchmarks.files import _saved_plan, _timed

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="memory is read from /proc")


def test_a_step_is_timed_in_a_process_of_its_own(tmp_path):
    row = _timed(sys.executable, [_saved_plan(20, tmp_path), tmp_path / "plan.xlsx"])
    assert row["failure"] == ""
    assert re.fullmatch(r"[\d.]+", row["wall_seconds"])
    assert (tmp_path / "plan.xlsx").read_bytes().startswith(b"PK")
