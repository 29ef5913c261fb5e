import numba
import pytest

import deadhead
from deadhead.planner import auto
from deadhead.planner.search.stock import read_out
from deadhead.rehearsal import town


@pytest.mark.parametrize("rules", [(), ("breaks", "batteries")])
def test_the_forecast_has_the_types_with_which_the_search_calls_its_kernels(rules, monkeypatch):
    forecasts, compiling_ahead = [], auto.compiling_ahead

    def overhear(forecast, *more, **options):
        forecasts.append(forecast)
        return compiling_ahead(forecast, *more, **options)

    monkeypatch.setattr(auto, "compiling_ahead", overhear)
    deadhead.solve(*town.tables(30, 4, rules), **({"chargers": town.chargers()} if rules else {}))
    # A search that finds nothing better reads no routes out.
    calls = [call for call in forecasts[0]() if rules or call[0] is not read_out]
    assert len(calls) >= 5
    for kernel, *arguments in calls:
        assert tuple(map(numba.typeof, arguments)) in kernel.signatures, kernel
