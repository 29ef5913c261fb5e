"""What a client may ask for: the keywords of `deadhead.solve`, none of which is a path here."""

from dataclasses import dataclass, field, fields
from pathlib import Path
from typing import Any, Literal, NamedTuple, get_args

from deadhead.options import DESCRIBING, Method, Objective, Options
from deadhead.server.limits import Refusal

Shape = Literal["file", "files", "number", "whole", "switch", "text", "figure", "texts", "pairs"]


class Entry(NamedTuple):
    shape: Shape  # a figure is a number or text, such as "50 m" or "12:10"
    meaning: str
    choices: tuple[str, ...] = ()


# An option of any other kind can only be a figure, so a new one can never name a file.
_SHAPES: dict[Any, Shape] = {
    Path: "file",
    list[Path]: "files",
    Path | str: "switch",
    bool: "switch",
    str: "text",
    list[str]: "texts",
    dict: "pairs",
}

ENTRIES = {
    "requests": Entry("file", "The loads."),
    "fleet": Entry("file", "The vehicles."),
    "objective": Entry("text", "What the plan aims at.", get_args(Objective)),
    "time_limit": Entry("number", "The most seconds that planning may take."),
    "gap": Entry("number", "Stop once the plan is proven within this many percent of the best."),
    "start_from": Entry("file", "An earlier plan file, to change as little as is sensible."),
    **{key: Entry(_SHAPES.get(flag.kind, "figure"), flag.help) for key, flag in DESCRIBING.items()},
    "roads": Entry(
        "switch",
        "Whether to drive on the roads that the server was started with. That is the default, "
        "unless there are distances or zones.",
    ),
    "settings": Entry("file", "A TOML file of these options, in a form. Fields overrule it."),
    "method": Entry("text", "auto, or one of the paper's methods.", get_args(Method)),
    "mst_factor": Entry("number", "The paper's MST k, for its methods."),
    "seed": Entry("whole", "Without a time limit, the same tables and seed give the same plan."),
    "threads": Entry("whole", "The most threads to use."),
}
REQUIRED = ("requests", "fleet")
_OPTIONS = [each.name for each in fields(Options)]
FILES = [key for key, entry in ENTRIES.items() if entry.shape in ("file", "files")]


@dataclass(frozen=True)
class Order:
    given: dict[str, Any] = field(repr=False)  # by keyword; every file is an `Upload`
    roads: str | None  # as named at start-up
    most_seconds: float
    is_for_page: bool = False  # messages then name its controls, and no keywords

    def options(self) -> Options:
        options = Options(**{key: self.given[key] for key in _OPTIONS if key in self.given})
        if (options.time_limit or 0) > self.most_seconds:
            raise Refusal(413, f"The time limit can be {self.most_seconds:g} seconds at most here.")
        return options
