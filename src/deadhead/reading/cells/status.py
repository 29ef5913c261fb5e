"""How far each request has come, in the words that dispatch sheets use."""

import re

import numpy as np
import polars as pl

from deadhead.kernels.arrays import Ints
from deadhead.model.present import ABOARD, CANCELLED, DONE, OPEN, UNSTATED
from deadhead.reading.cells.measures import filled_cells
from deadhead.reading.rows import Rows
from deadhead.reading.table import as_text

_SPELLINGS = {
    # These are often left standing all day, so they are no evidence against the earlier plan.
    UNSTATED: "planned|assigned|allocated|scheduled|booked|confirmed|accepted|dispatched"
    "|en route|on the way|arrived",  # these three don't say at which end
    OPEN: "open|new|pending|waiting|to do|not started|unassigned",
    ABOARD: "aboard|on board|loaded|picked up|collected|in transit|pob|passenger on board"
    "|out for delivery|in flight|airborne",
    DONE: "done|delivered|complete|completed|finished|dropped off",
    CANCELLED: "cancelled|canceled|cancel|void|no show|no fare",
}
_STATUS = {
    spelling.replace(" ", ""): status
    for status, spellings in _SPELLINGS.items()
    for spelling in spellings.split("|")
}
_SEPARATOR = r"[\s_-]"


def status_of(cell: str) -> int | None:
    return _STATUS.get(re.sub(_SEPARATOR, "", cell.lower()))


def read_status(loads: Rows) -> Ints:
    if "status" not in loads:
        return np.full(len(loads), UNSTATED)
    words = (
        as_text(filled_cells(loads, "status")).str.to_lowercase().str.replace_all(_SEPARATOR, "")
    )
    status = words.replace_strict(_STATUS, default=None, return_dtype=pl.Int64)
    unknown = (status.is_null() & words.is_not_null()).to_numpy()
    cure = "Write open, aboard, done or cancelled, or leave it empty."
    loads.reject_cells(unknown, "status", "is no known status", cure)
    return status.fill_null(UNSTATED).to_numpy()
