"""Lines as text, in Google's encoded polyline format. A corner takes 4 bytes or so, and not 16."""

import numpy as np
import polars as pl

from deadhead.kernels.arrays import Flags, Floats, Ints, offsets
from deadhead.kernels.jit import helper, inline, kernel
from deadhead.space.ways import Polylines

# Each number is groups of 5 bits, lowest first, as letters from "?" up. The bit 32 means "more".
_FIRST_LETTER, _MORE = 63, 32
_MOST_LETTERS = 11
PATTERN = rf"^(?:(?:[_-~]{{0,{_MOST_LETTERS - 1}}}[?-^]){{2}})*$"
_NEWLINE = ord("\n")


def encode(lines: Polylines, digits: int, tolerance: float = 0.0) -> pl.Series:
    """Keep this many decimals, and drop corners that lie within `tolerance` of the line without."""
    start, corners = lines.start.astype(np.int64), np.ascontiguousarray(lines.corners, np.float64)
    is_kept = np.full(len(corners), not tolerance)
    if tolerance:
        _simplify(start, corners, tolerance, is_kept)
    letters = np.empty(2 * _MOST_LETTERS * is_kept.sum() + len(start), np.uint8)
    size = _encode(start, corners, is_kept, 10.0**digits, letters)
    return pl.Series(letters[:size].tobytes().decode().split("\n")[:-1], dtype=pl.String)


def decode(texts: pl.Series, digits: int) -> Polylines:
    """A null is a line with no corners. NumPy does it, so that a saved plan needs no compiling."""
    texts = texts.fill_null("")
    codes = np.frombuffer(texts.str.join().item().encode(), np.uint8) - _FIRST_LETTER
    lasts = np.flatnonzero(codes < _MORE)
    sizes, numbers = np.diff(lasts, prepend=-1), codes[lasts].astype(np.int64)
    rows = np.arange(len(lasts))
    for back in range(1, sizes.max(initial=0)):
        rows = rows[sizes[rows] > back]
        numbers[rows] = numbers[rows] << 5 | codes[lasts[rows] - back] & (_MORE - 1)
    steps = ((numbers >> 1) ^ -(numbers & 1)).reshape(-1, 2)
    start = np.searchsorted(lasts, offsets(texts.str.len_bytes().to_numpy().astype(np.int64))) // 2
    totals = np.concatenate((np.zeros((1, 2), np.int64), steps.cumsum(axis=0)))
    corners = totals[1:] - np.repeat(totals[start[:-1]], np.diff(start), axis=0)
    return Polylines(start, corners / 10.0**digits)


@kernel
def _simplify(start: Ints, corners: Floats, tolerance: float, is_kept: Flags) -> None:
    """Douglas and Peucker's method. The next kept corner ends a stretch, so no stack is needed."""
    for line in range(len(start) - 1):
        first, end = start[line], start[line + 1] - 1
        if first > end:
            continue
        is_kept[first] = is_kept[end] = True
        last = end
        while first < end:
            furthest = _furthest(corners, first, last, tolerance)
            if furthest > first:
                is_kept[furthest], last = True, furthest
                continue
            first, last = last, last + 1
            while last < end and not is_kept[last]:
                last += 1


@helper
def _furthest(corners: Floats, first: int, last: int, tolerance: float) -> int:
    """Return the corner furthest from the segment between two, or `first` if all are near."""
    dx, dy = corners[last, 0] - corners[first, 0], corners[last, 1] - corners[first, 1]
    furthest, most, scale = first, tolerance * tolerance, 1.0 / (dx * dx + dy * dy + 1e-300)
    for row in range(first + 1, last):
        x, y = corners[row, 0] - corners[first, 0], corners[row, 1] - corners[first, 1]
        along = min(max((x * dx + y * dy) * scale, 0.0), 1.0)
        square = (x - along * dx) ** 2 + (y - along * dy) ** 2
        if square > most:
            furthest, most = row, square
    return furthest


@kernel
def _encode(start: Ints, corners: Floats, is_kept: Flags, scale: float, letters: Ints) -> int:
    size = 0
    for line in range(len(start) - 1):
        x = y = 0
        for row in range(start[line], start[line + 1]):
            if is_kept[row]:
                dx, dy = round(corners[row, 0] * scale) - x, round(corners[row, 1] * scale) - y
                size, x, y = _put(letters, _put(letters, size, dx), dy), x + dx, y + dy
        letters[size] = _NEWLINE
        size += 1
    return size


@inline
def _put(letters: Ints, size: int, number: int) -> int:
    bits = ~(number << 1) if number < 0 else number << 1
    while bits >= _MORE:
        letters[size] = _FIRST_LETTER + (_MORE | bits & (_MORE - 1))
        size, bits = size + 1, bits >> 5
    letters[size] = _FIRST_LETTER + bits
    return size + 1
