"""Who holds which lot of an auction, and at what price."""

from typing import NamedTuple

from deadhead.kernels.arrays import Floats, Ints
from deadhead.kernels.jit import inline

# Lots are at least as many as bidders. The cheapest are shelved, as if by idle bidders.
NOBODY, SHELF = -1, -2
WORK_BETWEEN_PAUSES = 30_000_000  # arcs read, in about a tenth of a second


class Sales(NamedTuple):
    start: Ints  # of each bidder's arcs
    lots: Ints
    costs: Floats
    prices: Floats
    owners: Ints
    holdings: Ints


@inline
def sell(sales: Sales, lot: int, buyer: int) -> int:
    """Return who had it."""
    loser, sales.owners[lot] = sales.owners[lot], buyer
    if loser >= 0 and sales.holdings[loser] == lot:
        sales.holdings[loser] = NOBODY
    if buyer >= 0:
        sales.holdings[buyer] = lot
    return loser


@inline
def room_on_shelf(sales: Sales) -> int:
    room = len(sales.owners) - len(sales.holdings)
    for owner in sales.owners:
        room -= owner == SHELF
    return room


@inline
def least_price(sales: Sales) -> float:
    least = sales.prices[0]
    for price in sales.prices:
        least = min(least, price)
    return least
