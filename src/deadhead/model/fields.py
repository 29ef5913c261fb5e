"""The optional columns of the requests and the fleet, each declared once.

Headers are phrases, parted by commas. A phrase's words may come in any order, and `a|b` is either
word. `<time>`, `<length>`, `<mass>` and `<share>` stand for a unit of that kind in the header, and
the other words in angle brackets for the classes in `reading/headers/vocabulary.py`.
"""

from typing import Literal, NamedTuple

import numpy as np
from numpy.typing import DTypeLike

NONE = -1

Cell = Literal[
    "moment",
    "duration",
    "speed",
    "factor",
    "mass",
    "length",
    "charge",  # a length, or a share of the range
    "count",
    "money",
    "rate",  # money for each unit of distance
    "answer",
    "words",
    "vehicle",
    "status",
]


class Field(NamedTuple):
    default: float | str  # a value, or the name of an earlier field to take it from
    cell: Cell
    meaning: str  # for advice: "If it is ..."
    dtype: DTypeLike = np.float64
    is_ceiling: bool = False  # a value may pass it by rounding
    is_limit: bool = True  # whether, once given, it rules any plan out

    column: str = ""  # its name in tables and in --column, if that is not its name in records
    sure: str = ""  # headers that can only mean this, so that a cell that doesn't fit is a bad row
    likely: str = ""  # headers that, like its name, are believed only if most cells fit
    fillers: str = ""  # words that such a header may have besides
    hints: str = ""  # not enough to use a column, but enough to ask about it

    is_positive: bool = False  # 0 is no value for it
    at_least: tuple[str, ...] = ()  # fields of the same row that it can't be below, or before
    at_most: tuple[str, ...] = ()
    requires: tuple[str, ...] = ()  # fields of the same row without which it means nothing
    opened_by: str = ""  # the other end of the window that it closes; one cell may hold both
    window: str = ""  # likely headers of such a cell
    counterpart: str = ""  # the field of the other table that it is compared with


# Start, end, pickup and drop-off times are only hints: they may record what happened.
REQUEST_FIELDS = {
    "ready": Field(
        0.0,
        "moment",
        "the earliest pickup",
        sure="ready, earliest, release, available from, pickup after, pickup window start",
        likely="released, pickup|loading from|open|opens, earliest loading|departure, "
        "pickup window from|open|opens|earliest",
        fillers="<when> for order food package parcel request",
        hints="window start|open|from",
    ),
    "pickup_by": Field(
        np.inf,
        "moment",
        "the latest pickup",
        is_ceiling=True,
        likely="pickup|loading latest|by|before|until|deadline|due|close|closes|cutoff, "
        "latest departure, pickup window end|to|until|close|closes|latest",
        fillers="<when> must",
        hints="window end|close|to",
        at_least=("ready",),
        opened_by="ready",
        window="pickup|loading window|slot",
    ),
    "dropoff_from": Field(
        0.0,
        "moment",
        "the earliest drop-off",
        likely="dropoff|delivery|unloading earliest|from|after|open|opens, earliest arrival, "
        "arrive after, dropoff|delivery window start|from|open|opens|earliest",
        fillers="<when>",
        hints="window start|open|from",
    ),
    "due": Field(
        np.inf,
        "moment",
        "the latest drop-off",
        is_ceiling=True,
        sure="due, deadline, latest dropoff|delivery|arrival, delivery|dropoff|arrive by, "
        "delivery|dropoff before, delivery|dropoff window end",
        likely="latest, cutoff, need|needed|required|promised|complete|delivered by, "
        "dropoff|delivery|unloading until|close|closes|cutoff, latest unloading, "
        "dropoff|delivery window to|until|close|closes|latest",
        fillers="<when> order request must",
        hints="promised, window end|close|to, appointment|appt, sla",
        at_least=("ready", "dropoff_from"),
        opened_by="dropoff_from",
        window="dropoff|delivery|unloading window|slot",
    ),
    "service": Field(
        0.0,
        "duration",
        "the time spent at each stop",
        sure="service, dwell, handling time|duration, stop duration",
        likely="pickup service|dwell|duration, loading|picking|boarding duration|<time>",
        fillers="<measure>",
        hints="loading|unloading time",
    ),
    "dropoff_service": Field(
        "service",
        "duration",
        "the time spent at the drop-off",
        likely="dropoff service|dwell|handling, delivery service|dwell|handling, "
        "dropoff duration, unloading|unload|alighting duration|<time>",
        fillers="<measure> time duration",
        hints="unloading|unload time",
    ),
    "weight": Field(
        0.0,
        "mass",
        "the load's weight",
        sure="weight",
        likely="<container> weight|<mass>, payload|demand <mass>",
        fillers="<load> gross net total",
        hints="payload, demand",
        counterpart="payload",
    ),
    "value": Field(
        1.0,
        "money",
        "what serving it is worth, with more for the more important",
        is_limit=False,
        likely="revenue, profit, prize, reward, worth",
        fillers="<load> <currency> total",
        hints="priority",
        is_positive=True,
    ),
    "needs": Field(
        0,
        "words",
        "what its vehicle must have",
        np.int32,  # a column of `Problem.qualified`; 0 is no needs
        likely="need, requires, requirement|requirements, skill|skills, equipment, "
        "capability|capabilities",
        fillers="required needed special vehicle",
        hints="vehicle type|class",
        counterpart="skills",
    ),
    "vehicle": Field(
        NONE,
        "vehicle",
        "the only vehicle that may serve it",
        np.int32,
        likely="driver|courier|truck|van|drone|robot, assigned|pinned|locked to",
        fillers="id name assigned pinned locked required fixed to vehicle",
    ),
}
VEHICLE_FIELDS = {
    "shift_start": Field(
        0.0,
        "moment",
        "the shift's start",
        sure="shift start|from, work|duty start, available from, earliest start",
        likely="on duty, clock in, window start|open|from, earliest departure",
        fillers="<when> <vehicle>",
        hints="start|on time, shift, available|avail",
    ),
    "shift_end": Field(
        np.inf,
        "moment",
        "the shift's end",
        is_ceiling=True,
        sure="shift end|to|until, work|duty|latest end, available to|until",
        likely="off duty, clock out|off, window end|close|to, end by",
        fillers="<when> <vehicle>",
        hints="end|off time, shift, home|back|return by",
        at_least=("shift_start",),
        opened_by="shift_start",
        window="shift, window, availability",
    ),
    "break_length": Field(
        0.0,
        "duration",
        "the break's length",
        column="break",
        likely="break|lunch|pause|rest duration|length|<time>, lunch",
        fillers="<vehicle> lunch meal rest break time",
        requires=("break_from", "break_by"),
    ),
    "break_from": Field(
        0.0,
        "moment",
        "the break's earliest start",
        is_limit=False,
        likely="break|lunch earliest|from|after, break|lunch window start|open",
        fillers="<when> lunch start",
        hints="break|lunch start",
        at_most=("shift_end",),
        requires=("break_length",),
    ),
    "break_by": Field(
        np.inf,
        "moment",
        "the break's latest start",
        is_ceiling=True,
        is_limit=False,
        likely="break|lunch latest|by|before, break|lunch window end|close",
        fillers="<when> lunch start",
        hints="break|lunch to|until",
        at_least=("break_from", "shift_start"),
        requires=("break_length",),
        opened_by="break_from",
        window="break|lunch window",
    ),
    "payload": Field(
        np.inf,
        "mass",
        "the heaviest load that it can carry",
        is_ceiling=True,
        sure="payload, capacity, max weight|load, weight|load limit",
        fillers="<vehicle> carrying cargo",
        counterpart="weight",
    ),
    "range": Field(
        np.inf,
        "length",
        "the distance that one charge covers",
        is_ceiling=True,
        sure="range",
        likely="range empty|unloaded|unladen",
        fillers="<vehicle> battery max flight driving distance",
        hints="endurance, autonomy",
    ),
    "loaded_range": Field(
        "range",
        "length",
        "the range at full payload",
        likely="range loaded|laden|payload|load",
        fillers="<vehicle> full fully max with when",
        is_positive=True,
        at_most=("range",),
        requires=("range", "payload"),
    ),
    "charge": Field(
        "range",
        "charge",
        "the charge at the start",
        likely="soc, state charge, battery|charge|fuel level, battery <share>, "
        "range left|remaining|current|initial|start",
        fillers="<vehicle> battery start initial current remaining left percent",
        at_most=("range",),
        requires=("range",),
    ),
    "recharge": Field(
        0.0,
        "duration",
        "the time that recharging takes",
        sure="recharge, charge time|duration, swap|refuel time",
        likely="swap|refuel duration|<time>, battery swap",
        fillers="battery full",
    ),
    "max_requests": Field(
        np.inf,
        "count",
        "the most requests that it serves",
        likely="max|limit requests|tasks|jobs|orders|trips|deliveries|loads|rides|shipments, "
        "request|task|job|order|trip limit",
        fillers="<vehicle> number shift",
    ),
    "fixed_cost": Field(
        0.0,
        "money",
        "the cost of using it at all",
        is_limit=False,
        likely="fixed cost|costs, daily|day|hire|vehicle cost, daily|day rate",
        fillers="<vehicle> <currency>",
    ),
    "distance_cost": Field(
        0.0,
        "rate",
        "the cost of each unit of distance",
        is_limit=False,
        likely="cost|costs distance|<length>, rate|per <length>, variable|mileage cost",
        fillers="<vehicle> <currency> unit cost",
    ),
    "skills": Field(
        0,
        "words",
        "what it has for the requests' needs",
        np.int32,  # a row of `Problem.qualified`
        is_limit=False,
        likely="skill, capability|capabilities, equipment, features, qualifications, "
        "certifications",
        fillers="<vehicle>",
        counterpart="needs",
    ),
    "returns": Field(
        False,
        "answer",
        "whether it ends at home",
        np.bool_,  # whether a route goes on from its last drop-off to `end`
        column="return",
        sure="return",
        fillers="to depot base home must",
    ),
}
# Every vehicle has one, which the model keeps as its pace.
SPEED = Field(
    np.nan,
    "speed",
    "its speed",
    sure="speed",
    fillers="<vehicle> <measure> top cruise cruising travel flight ground air",
)
# Read only with `--now`. It decides which requests make the problem, and is no part of one.
STATUS = Field(0, "status", "how far it has come", is_limit=False, fillers="<load> current")
# On roads it may stand in for the speed.
SPEED_FACTOR = Field(1.0, "factor", "its speed as a share of the roads' own", sure="speed factor")
