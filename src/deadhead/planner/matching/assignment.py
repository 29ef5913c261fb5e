"""Small assignment problems, by Jonker and Volgenant's shortest augmenting paths.

The diagonal is the assignment so far, which is often nearly the best.

Every loop runs over a whole row of single-precision numbers in one record, so the compiler turns it
into a few vector instructions. The result is the optimum but for that rounding.
"""

import numpy as np

from deadhead.kernels.arrays import Records, record
from deadhead.kernels.jit import helper, inline
from deadhead.model.fields import NONE

WIDTH = 64  # the most rows and columns; a power of two, as a column's number is a field of bits
_SETTLING = 3  # passes that save more paths than they cost
_TAKEN = WIDTH  # the bit above that number
_REALS, _WHOLES = np.dtype((np.float32, WIDTH)), np.dtype((np.int32, WIDTH))
ASSIGNMENT = record(
    costs=np.dtype((np.float32, (WIDTH, WIDTH))),  # finite, and 0 on the diagonal
    prices=_REALS,
    open_prices=_REALS,  # minus infinity for columns that a search has closed
    reach=_REALS,  # the length of the shortest path found to each open column
    final_reach=_REALS,  # and to each closed one
    via=_WHOLES,  # the row that this path comes from
    tags=_WHOLES,  # each column's number, and whether it is taken
    row_of=_WHOLES,
    column_of=_WHOLES,
)


@helper
def assign(room: Records, size: int) -> None:
    """Fill in `column_of` for so many rows and columns, and the `prices` that prove it best."""
    for column in range(WIDTH):
        room.prices[column] = 0.0 if column < size else -np.inf
        room.row_of[column], room.column_of[column], room.tags[column] = NONE, NONE, column
    for _ in range(_SETTLING):
        _settle_prices(room, size)
    for row in range(size):
        least = np.int32(np.iinfo(np.int32).max)
        for column in range(WIDTH):
            cost = room.costs[row, column] - room.prices[column]
            least = min(least, _ranked(cost, room.tags[column]))
        if not least & _TAKEN:
            _take(room, row, int(least) % WIDTH)
    for row in range(size):
        if room.column_of[row] == NONE:
            _flip_path(room, _shortest_path(room, row))


@inline
def _settle_prices(room: Records, size: int) -> None:
    """Lower each price to where no row would leave its own column for it (Bellman and Ford)."""
    for column in range(WIDTH):
        room.reach[column] = room.prices[column]
    for row in range(size):
        own = room.prices[row]
        for column in range(WIDTH):
            price, former = own + room.costs[row, column], room.reach[column]
            room.reach[column] = price if price < former else former
    for column in range(WIDTH):
        room.prices[column] = room.reach[column]


@inline
def _ranked(length: np.float32, tag: int) -> np.int32:
    """Return a whole number that sorts like the length, with the tag in place of its last bits.

    A least whole number is found with vectors, and so this finds its column too: a free one first.
    """
    bits = np.float32(length).view(np.int32)
    ordered = bits ^ ((bits >> 31) & 0x7FFFFFFF)
    return np.int32((ordered & -2 * WIDTH) | tag)


@inline
def _take(room: Records, row: int, column: int) -> None:
    room.row_of[column], room.column_of[row], room.tags[column] = row, column, column | _TAKEN


@inline
def _shortest_path(room: Records, row: int) -> int:
    """Find the nearest free column from a free row, and lower prices so that its path is tight."""
    for column in range(WIDTH):
        room.open_prices[column] = room.prices[column]
        room.reach[column] = room.final_reach[column] = np.inf
    offset, nearest = np.float32(0.0), NONE
    while row != NONE:
        nearest = _extend_paths(room, row, offset, nearest)
        length = room.final_reach[nearest] = room.reach[nearest]
        row = room.row_of[nearest]
        offset = length - room.costs[max(row, 0), nearest] + room.prices[nearest]
    for column in range(WIDTH):
        room.prices[column] += min(room.final_reach[column] - length, np.float32(0.0))
    return nearest


@inline
def _extend_paths(room: Records, row: int, offset: np.float32, closing: int) -> int:
    """Go on from this row to every open column, and return the nearest of those."""
    least, row = np.int32(np.iinfo(np.int32).max), row % WIDTH
    for column in range(WIDTH):
        reach, via, price = room.reach[column], room.via[column], room.open_prices[column]
        if np.int32(column) == np.int32(closing):  # here, as a lone store would stall the vectors
            reach, price = np.float32(np.inf), np.float32(-np.inf)
        room.open_prices[column] = price
        length = offset + room.costs[row, column] - price
        room.via[column] = np.int32(row) if length < reach else via
        room.reach[column] = reach = length if length < reach else reach
        least = min(least, _ranked(reach, room.tags[column]))
    return int(least) % WIDTH


@inline
def _flip_path(room: Records, column: int) -> None:
    while column != NONE:
        row = room.via[column]
        former = room.column_of[row]
        _take(room, row, column)
        column = former
