"""Reject cells that contradict others in their row, or that mean nothing without them."""

from collections.abc import Mapping

import numpy as np

from deadhead.kernels.arrays import Flags, Floats
from deadhead.model.instance import TimeStyle
from deadhead.model.rounding import exceeds
from deadhead.reading.headers.catalogue import DECLARED
from deadhead.reading.headers.fields import is_own_name
from deadhead.reading.rows import Rows
from deadhead.reading.wording import column_option, listed, numbered_rows, quoted

_RARE = 0.01
_FEWEST_TO_TELL = 3  # fewer contradictions are slips, not a sign that a column means something else


def reject_conflicts(rows: Rows, values: Mapping[str, Floats], style: TimeStyle) -> None:
    for field in values:
        _mind_requirements(rows, field, values)
    for field, own in values.items():
        declared = DECLARED[field]
        is_moment = declared.cell == "moment"
        for other in filter(values.__contains__, declared.at_least):
            relation = "before" if is_moment else "below"
            _mind_order(rows, field, other, np.less(own, values[other]), relation, style)
        for other in filter(values.__contains__, declared.at_most):
            relation = "after" if is_moment else "above"
            _mind_order(rows, field, other, exceeds(own, values[other]), relation, style)


def _mind_requirements(rows: Rows, field: str, values: Mapping[str, Floats]) -> None:
    declared, column = DECLARED[field], rows.columns[field]
    # A break of no length asks for nothing.
    is_given = values[field] > 0 if declared.cell == "duration" else ~np.isnan(values[field])
    absent = [other for other in declared.requires if other not in values]
    # A "charge" may be a fee, but "loaded_range" can only be ours.
    is_unmistakable = "_" in field and is_own_name(column.header, field) and declared.is_limit
    if absent and is_given.any() and column.on_trial and not is_unmistakable:
        row = rows.numbers[is_given.argmax()]
        raise rows.refusal(
            field, f"row {row} has it, but it needs {listed(absent)} too. Add what is missing."
        )
    for other in declared.requires:
        given = values.get(other, np.full(len(rows), np.nan))
        # The drain at full payload can't be spread over a payload of 0.
        is_void = np.isnan(given) | ((given == 0) & (DECLARED[other].cell == "mass"))
        lacking = is_given & is_void & ~rows.bad
        if declared.is_limit:
            rows.reject(
                lacking,
                lambda row, other=other: f"{rows.cite(field, row)}, but there is no {other}",  # type: ignore[misc]
                f"Give {listed(declared.requires)} too, or leave it empty.",
            )
        elif lacking.any():
            where = numbered_rows(rows.numbers[lacking].tolist())
            rows.warn(field, f"it has no effect in {where}, with no {other}. Fill that in.")


def _mind_order(
    rows: Rows, field: str, other: str, wrong: Flags, relation: str, style: TimeStyle
) -> None:
    if not (wrong := wrong & ~rows.bad).any():
        return
    if wrong.sum() >= _FEWEST_TO_TELL:
        for suspect, witness in ((field, other), (other, field)):
            complaint = f"contradicts {rows.columns[witness].label}. Correct one of the two."
            rows.doubt(wrong, suspect, wrong, complaint)
    # A real day has a few loads that are ready only after they were promised. Those are requests
    # that can't be served, and the plan lists them so. Any more are a mistake.
    if rows.role == "requests" and wrong.sum() < _RARE * len(rows):
        where = numbered_rows(rows.numbers[wrong].tolist())
        is_due = (field, other) == ("due", "ready")
        fault = "the load is due before it is ready" if is_due else f"it is {relation} {other}"
        rows.warn(field, f"{fault} in {where}, so it can't be served. Check those times.")
        return
    cure = "Correct one of the two."
    if style.form == "clock" and DECLARED[field].cell == "moment":
        cure += " For the next day add +1, as in 06:00+1, or give dates."
    for suspect in (field, other):
        if rows.columns[suspect].on_trial:
            cure += f" If {suspect} is not what its column means, add {column_option(suspect)}"
            break
    rows.reject(
        wrong,
        lambda row: (
            f"{rows.cite(field, row)}, which is {relation} {rows.columns[other].label}, "
            f"{quoted(rows[other][row])}"
        ),
        cure,
    )
