import signal
import threading
import time

import pytest

from deadhead.kernels import claims
from deadhead.kernels.claims import claimed
from deadhead.kernels.compiling import COMPILING
from deadhead.kernels.dispatcher import Kernel
from deadhead.kernels.jit import chosen_by_type
from deadhead.run import Run


def test_a_claim_keeps_others_off_until_it_ends_and_leaves_no_file(tmp_path):
    file = tmp_path / "kernel.nbc"
    with claimed(file, 0) as first, claimed(file, 0) as second:
        assert (first, second) == (False, True)
    with claimed(file, 0) as is_taken:
        assert not is_taken
    assert not list(tmp_path.iterdir())


def test_where_no_claim_can_be_written_nobody_waits(tmp_path):
    with claimed(tmp_path / "gone/kernel.nbc", 60) as is_taken:
        assert not is_taken


def test_the_clock_stands_still_while_a_claim_is_waited_for(tmp_path, monkeypatch):
    file, run, readings = tmp_path / "kernel.nbc", Run(), []
    kernel = Kernel(lambda: 1)
    monkeypatch.setattr(kernel, "file", lambda _: file)

    def try_lock(_):
        readings.append(run.seconds)
        return len(readings) == 3

    monkeypatch.setattr(claims, "_try_lock", try_lock)
    assert kernel() == 1
    assert readings == [readings[0]] * 3


def test_ctrl_c_stops_the_compiler_even_if_it_lands_where_errors_are_dropped(request):
    former = signal.signal(signal.SIGINT, signal.default_int_handler)
    request.addfinalizer(lambda: signal.signal(signal.SIGINT, former))
    presses = [signal.SIGINT]

    @chosen_by_type
    def pressing(_):
        try:
            while presses:
                signal.raise_signal(presses.pop())
        except KeyboardInterrupt:
            pass
        return lambda value: value

    kernel = Kernel(lambda value: pressing(value))
    with pytest.raises(KeyboardInterrupt):
        kernel(1)
    assert not kernel.signatures
    assert signal.getsignal(signal.SIGINT) is signal.default_int_handler
    assert kernel(1) == 1


def test_ctrl_c_stops_the_compiler_on_a_runs_other_threads():
    began, stopped = threading.Event(), []

    def interrupted():
        began.wait()
        raise KeyboardInterrupt

    def compile_on_and_on():
        began.set()
        try:
            for _ in range(3000):
                COMPILING.check()
                time.sleep(0.01)
        except KeyboardInterrupt:
            stopped.append(True)

    with pytest.raises(KeyboardInterrupt):
        Run(threads=2).together(interrupted, compile_on_and_on)
    assert stopped
    COMPILING.check()
