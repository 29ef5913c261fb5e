import pytest

from deadhead.options import Options
from deadhead.reading import read_instance
from deadhead.wording.notes import warn_of_no_costs


@pytest.mark.parametrize(
    ("objective", "costs", "is_warned"),
    [("cost", {}, True), ("cost", {"fixed_cost": [5]}, False), ("vehicles", {}, False)],
)
def test_saving_costs_that_nobody_has_gets_a_warning(objective, costs, is_warned):
    requests = {"pickup_x": [0], "pickup_y": [0], "dropoff_x": [300], "dropoff_y": [400]}
    instance = read_instance(requests, {"x": [0], "y": [0], "speed": [1]} | costs)
    warnings = warn_of_no_costs(instance, Options(objective=objective))
    assert ["fixed_cost or distance_cost" in each for each in warnings] == [True] * is_warned
