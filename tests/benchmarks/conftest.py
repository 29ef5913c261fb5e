import pytest

from benchmarks.cases import generate_cases
from deadhead.reading import read_instance


@pytest.fixture
def generated(tmp_path):
    """Return a generated instance by its name."""

    def make(name):
        (case,) = generate_cases(tmp_path, [name])
        return read_instance(case.requests, case.fleet)

    return make
