"""What a stretch of route does to a gauge, such as the clock or the charge used.

On every gauge a lower reading is better. Three numbers then say all about a stretch, however long.
"""

from typing import NamedTuple

import numpy as np

from deadhead.kernels.jit import inline


class Span(NamedTuple):
    """Entered at a reading r of at most `most`, the stretch is left at max(r + adds, least)."""

    adds: float
    least: float  # infinite if the stretch breaks the rule, whatever the reading
    most: float


@inline
def rise(amount: float) -> Span:
    return Span(amount, -np.inf, np.inf)


@inline
def reset(reading: float, most: float) -> Span:
    """Return the span that sets the gauge, if it stood at no more than `most`."""
    return Span(-np.inf, reading, most)


@inline
def ceiling(most: float) -> Span:
    return Span(0.0, -np.inf, most)


@inline
def window(opens: float, closes: float, takes: float) -> Span:
    """Return the span of waiting for a window to open, and then doing something."""
    return then(Span(0.0, opens, np.inf), Span(takes, -np.inf, closes))


@inline
def then(first: Span, second: Span) -> Span:
    """Join two stretches that follow each other."""
    least, most = first.least + second.adds, second.most - first.adds
    least = least if least > second.least else second.least
    most = most if most < first.most else first.most
    fits = first.least <= second.most
    return Span(first.adds + second.adds, least if fits else np.inf, most if fits else -np.inf)


@inline
def either(one: Span, other: Span) -> Span:
    """Take the better of two ways over one stretch, which must begin or end its route."""
    return Span(min(one.adds, other.adds), min(one.least, other.least), max(one.most, other.most))
