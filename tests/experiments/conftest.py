import pytest

from deadhead.experiments.studies import PRESETS, Preset


@pytest.fixture
def tiny_preset(monkeypatch):
    """Stand in for the quick preset, with instances that plan in milliseconds."""
    preset = Preset(
        default_requests=12,
        seeds=(11, 12),
        requests=(8, 12),
        vehicles=(3, 6),
        levels=(1, 3),
        mixtures=(5, 10),
    )
    monkeypatch.setitem(PRESETS, "quick", preset)
    return preset
