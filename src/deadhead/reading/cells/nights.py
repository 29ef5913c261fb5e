"""Put a break that is given by the clock on the day on which its shift is at work."""

from collections.abc import Mapping

import numpy as np

from deadhead.kernels.arrays import Flags, Floats

DAY = 1440.0
_FIELDS = ("shift_start", "shift_end", "break_from", "break_by")


def breaks_in_shifts(times: Mapping[str, Floats], undated: Mapping[str, Flags]) -> dict[str, Flags]:
    """Return, for both ends of the breaks, the cells that can only mean the next day."""
    if not all(field in times for field in _FIELDS):
        return {}
    start, end, opens, closes = (times[field] for field in _FIELDS)

    def fits_only_next_day(time: Floats) -> Flags:
        return (time < start) & (start <= time + DAY) & (time + DAY <= end) & (end < time + 2 * DAY)

    # The latest start may lie after the shift, as it may by day.
    is_late = fits_only_next_day(closes) | (fits_only_next_day(opens) & (closes < start))
    closes_later = is_late & undated["break_by"]
    is_in_order = opens + DAY <= np.where(closes_later, closes + DAY, closes)
    opens_later = fits_only_next_day(opens) & is_in_order & undated["break_from"]
    return {"break_from": opens_later, "break_by": closes_later}
