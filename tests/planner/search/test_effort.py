from types import SimpleNamespace

from deadhead.planner.search.effort import effort_factor


def factor(gap, requests=3000, move_cost=0.0):
    space = SimpleNamespace(is_network=False)
    problem = SimpleNamespace(request_count=requests, limits={"due"}, space=space)
    best = SimpleNamespace(problem=problem, gap=gap, travel_gap=gap)
    return effort_factor(best, SimpleNamespace(is_order_free=False, move_cost=move_cost), ties=1)


def test_the_wider_the_gap_the_longer_the_search():
    assert 0 == factor(0.0005) < factor(0.005) < factor(0.012) == 1 < factor(0.03) < factor(0.2)
    assert factor(float("inf")) == factor(0.2)


def test_small_huge_and_earlier_plans_get_the_usual_search():
    assert factor(0.0005, requests=100) == factor(0.2, requests=40) == 1
    assert factor(0.2, requests=200_000) == factor(0.2, move_cost=1.0) == 1
