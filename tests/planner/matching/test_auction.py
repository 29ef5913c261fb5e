import numpy as np
import pytest
from scipy.optimize import linear_sum_assignment

from deadhead.planner.matching.auction import Auction


def auction_of(seed):
    """Return an auction with many ties and some missing arcs, and its least cost."""
    rng = np.random.default_rng(seed)
    bidders = int(rng.integers(1, 80))
    lots = bidders + int(rng.choice([0, 1, 40]))
    costs = rng.integers(0, rng.choice([3, 1000]), (bidders, lots)) * 1.0
    costs[
        (rng.random(costs.shape) < rng.choice([0.1, 0.9])) & ~np.eye(bidders, lots, dtype=bool)
    ] = np.inf
    prices = rng.uniform(0, 50, lots)
    auction = Auction(bidders, prices - prices.min(), lambda _: None)
    rows, columns = np.nonzero(np.isfinite(costs))
    auction.add_arcs(columns, rows, costs[rows, columns])
    return auction, costs[linear_sum_assignment(costs)].sum()


@pytest.mark.parametrize("seed", range(60))
def test_each_sale_is_within_a_step_of_the_best(seed):
    auction, least = auction_of(seed)
    for step in (30.0, 2.0, 0.1, 0.0):
        auction.sell_all(step)
        assert len(set(auction.holdings.tolist()) - {-1}) == len(auction.holdings)
        assert least <= auction.cost <= least + 1.01 * step * len(auction.prices)
    assert auction.outlays.sum() - auction.prices.sum() == pytest.approx(least, abs=1e-6)
