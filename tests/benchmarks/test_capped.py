import sys

import pytest

from benchmarks.capped import Caps, run_capped

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="memory is read from /proc")

HOLD_100_MB = "import time; held = b'x' * 100_000_000; time.sleep({})"


def python(code, **caps):
    return run_capped([sys.executable, "-c", code], Caps(**caps))


def test_peak_memory_is_the_childs_own():
    usage = python(HOLD_100_MB.format(0.3))
    assert not usage.failure
    assert 100 < usage.peak_mb < 150


def test_caps_end_the_process():
    assert python(HOLD_100_MB.format(60), gigabytes=0.05).failure == "over 0.05 GB"
    assert python("import time; time.sleep(60)", seconds=0.1).failure == "over 0.1 s"


def test_a_crash_is_reported_by_its_last_words():
    assert python("1 / 0").failure == "ZeroDivisionError: division by zero"
    assert python("raise SystemExit(3)").failure == "exit status 3"
