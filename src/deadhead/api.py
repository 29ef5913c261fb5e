"""From tables to a plan: read, solve, assemble."""

import io
import json
import math
import os
import threading
from collections.abc import Callable, Mapping
from contextlib import ExitStack
from functools import partial
from typing import Any, Unpack

from deadhead.assembly import assemble_plan
from deadhead.audit import Verdict, audit
from deadhead.collector import collector_paused
from deadhead.errors import InputError
from deadhead.front_door import front_door
from deadhead.keywords import in_keywords
from deadhead.methods import load_method, solve_problem
from deadhead.model.changes import with_changes
from deadhead.model.instance import Instance
from deadhead.model.plan import PlanData
from deadhead.model.roster import Roster, fit_roster, respell
from deadhead.options import Description, Method, Objective, Options
from deadhead.plan import Plan, publish
from deadhead.reading import read_instance
from deadhead.reading.changed_flags import warn_of_changed_flags
from deadhead.reading.now import AS_PLANNED
from deadhead.reading.saved_plan import read_plan
from deadhead.reading.saved_routes import read_roster
from deadhead.replanning.checking import audit_at_now
from deadhead.replanning.handover import hand_over
from deadhead.replanning.planning import open_problem, open_solution
from deadhead.replanning.stitching import stitch
from deadhead.run import Progress, Run, available_cores
from deadhead.watching import Onlooker, Standing
from deadhead.wording.notes import explain_overrun, warn_of_no_costs
from deadhead.writing.plan_file import stream_json

FilePath = str | os.PathLike[str]

# A time limit holds within 10% and half a second, unless even a first plan needs longer.
_LIMIT_SLACK, _GRACE_SECONDS = 1.1, 0.5


@front_door
def solve(
    requests: Any,
    fleet: Any,
    *,
    method: Method = "auto",
    objective: Objective = "travel-time",
    time_limit: float | None = None,
    gap: float = 0.0,
    seed: int = 0,
    threads: int | None = None,
    mst_factor: float = 7.0,
    start_from: Plan | FilePath | None = None,
    settings: FilePath | None = None,
    on_progress: Callable[[Standing], object] | None = None,
    quiet: bool = True,
    **described: Unpack[Description],
) -> Plan:
    """Plan which vehicle carries which load, and in what order.

    Args:
        requests: The loads: a path, a pandas or Polars frame, or a dict of columns.
        fleet: The vehicles, in any of the same forms.
        method: "auto", or one of the paper's methods, such as "pd-greedy".
        objective: The least "travel-time", the earliest "finish-time", the fewest "vehicles", the
            least "cost", or "even-work" for the least work of the busiest vehicle.
        time_limit: The most seconds that planning may take. Without it the run ends by itself.
        gap: Stop once the plan is proven within this many percent of the best possible.
        seed: Without a time limit, the same tables and seed give the same plan.
        threads: How many threads to use. The default is one for each core.
        mst_factor: The paper's "MST k", for its methods. 0 turns it off.
        start_from: An earlier plan, or its file, to change as little as is sensible.
        distances: A table of distances or of links between the places that the tables name.
        chargers: A table of places where any empty vehicle may recharge, as at home.
        roads: The path of an OpenStreetMap extract, or the URL of your OSRM server, to drive on.
        profile: Which of its roads may be used: "car" (the default), "bike" or "foot".
        avoid: Zones that no leg may enter: a file, GeoJSON as a dict, a Shapely shape, or a list.
        clearance: How far to keep from them: metres, or the unit of x and y.
        now: Nothing new begins before this time. What `start_from` had begun by then is kept.
        columns: The header to read each field from, where it isn't recognised.
        ignore: Headers to leave unused, with no warning.
        skip_bad_rows: Plan the good rows and list the others in `Plan.skipped`.
        settings: A TOML file of these options. Those that are given here overrule it.
        on_progress: Called now and then with the `phase`, `cost` and `bound`. If it returns True,
            the best plan so far is returned.
        quiet: With False, show progress and the summary on standard error.

    Raises:
        InputError: The tables or the options can't be used. The message says why.
    """
    options = Options(
        method=method,
        objective=objective,
        time_limit=time_limit,
        gap=gap,
        seed=seed,
        threads=threads,
        mst_factor=mst_factor,
    )
    if not (on_progress is None or callable(on_progress)):
        raise InputError(f"on_progress must be a function, not {on_progress!r}.")
    earlier = earlier_roster(start_from, options, described.get("now"))
    # The paper's methods have no plan until they end.
    onlooker = Onlooker(on_progress or (lambda _: None), can_stop=method == "auto")
    listeners: list[Callable[[Progress], None]] = [onlooker] if on_progress else []

    def report(progress: Progress) -> None:
        for listener in listeners:
            listener(progress)

    with ExitStack() as stack:
        if quiet:
            instance = read_instance(requests, fleet, earlier=earlier, **described)
        else:
            from deadhead.display.progress import Display

            display = stack.enter_context(Display())
            instance = read_instance(requests, fleet, display.step, earlier, **described)
            listeners.append(display.planning(instance))
        plan = plan_instance(
            instance, options, earlier, report if listeners else None, onlooker.stop
        )
    onlooker.raise_failure()
    if not quiet:
        from deadhead.display.terminal import show_summary, show_warnings

        show_summary(plan, to_stderr=True)
        show_warnings(plan)
    return plan


@front_door
def check(
    requests: Any,
    fleet: Any,
    plan: Plan | Mapping[str, Any] | FilePath,
    *,
    settings: FilePath | None = None,
    quiet: bool = True,
    **described: Unpack[Description],
) -> list[str]:
    """Verify anyone's plan against the tables, and return its faults: none, if it is sound.

    If it has faults and was made with other roads or zones, the list ends by saying so.

    Args:
        plan: A `Plan`, a .json plan file, or a dict with such a file's content.
        quiet: With False, show the warnings about the tables on standard error.

    The other arguments are those of `solve`.

    Raises:
        InputError: The tables, the options or the plan can't be read.
    """
    instance, verdict, hints = examine(requests, fleet, plan, described)
    if not quiet:
        from deadhead.display.terminal import complain

        for warning in instance.warnings + verdict.warnings + hints:
            complain("Warning", warning)
    return list(map(in_keywords, verdict.faults + hints if verdict.faults else []))


def examine(
    requests: Any, fleet: Any, plan: Plan | Mapping[str, Any] | FilePath, described: Description
) -> tuple[Instance, Verdict, list[str]]:
    """Return the tables as read, the verdict, and hints if the plan was made with other flags."""
    has_now = described.get("now") is not None
    roster = _roster_of(plan, with_log=has_now)
    if not has_now and roster.now is not None and (logged := _roster_of(plan, with_log=True)).log:
        roster, described = logged, described | {"now": AS_PLANNED}
    instance = read_instance(requests, fleet, earlier=roster, **described)
    verdict = audit_at_now(instance, roster) if instance.present else audit(instance, roster)
    return instance, verdict, warn_of_changed_flags(roster, instance, "The plan")


def load(path: FilePath) -> Plan:
    """Load a plan that deadhead saved as .json. It can then be written in any format.

    Raises:
        InputError: The file is not a whole plan. The message says what is wrong with it.
    """
    return publish(read_plan(path))


@collector_paused()
def earlier_roster(
    start_from: Plan | FilePath | None, options: Options, now: object = None
) -> Roster | None:
    if now is not None:
        options.require_auto("--now")
    if start_from is None:
        return None
    options.require_auto("--start-from")
    if isinstance(start_from, Plan):
        return Roster.of(start_from)
    return read_roster(start_from, with_log=now is not None)


def plan_instance(
    instance: Instance,
    options: Options,
    earlier: Roster | None = None,
    on_progress: Callable[[Progress], None] | None = None,
    interrupt: threading.Event | None = None,
) -> Plan:
    """Plan tables that have been read. `solve`, the command and the server all come here."""
    earlier = earlier and respell(earlier, instance)
    handover = hand_over(instance, earlier, options.objective) if instance.present else None
    if handover:
        problem, start = open_problem(handover, has_start=earlier is not None)
    else:
        problem = instance.usable.problem
        start = None if earlier is None else instance.usable.narrowed(fit_roster(earlier, instance))
    load_method(problem, options.method, options.time_limit is not None)
    run = _start_run(options, on_progress, interrupt)
    solve_it = partial(
        solve_problem,
        problem,
        options.method,
        run,
        mst_factor=float(options.mst_factor),
        objective=options.objective,
        gap=float(options.gap) / 100.0,
        start=start,
        is_searched=earlier is not None and earlier.searched_for == options.objective,
    )
    solution = (
        open_solution(handover, solve_it) if handover else instance.usable.widened(solve_it())
    )
    seconds = run.seconds
    plan = assemble_plan(
        handover.open if handover else instance,
        solution,
        options,
        seconds=seconds,
        phases=run.phase_seconds,
        interrupted=run.interrupt.is_set(),
    )
    plan = stitch(handover, plan) if handover else plan
    plan.warnings.extend(warn_of_no_costs(instance, options))
    if earlier is not None:
        plan = _compared_with(earlier, plan, instance)
    if seconds > _LIMIT_SLACK * run.time_limit + _GRACE_SECONDS:
        plan.warnings.append(explain_overrun(seconds, run.time_limit))
    return publish(plan)


def _start_run(
    options: Options,
    on_progress: Callable[[Progress], None] | None,
    interrupt: threading.Event | None,
) -> Run:
    return Run(
        seed=int(options.seed),
        threads=int(options.threads or available_cores()),
        time_limit=math.inf if options.time_limit is None else float(options.time_limit),
        on_progress=on_progress,
        interrupt=interrupt or threading.Event(),
    )


def _compared_with(earlier: Roster, plan: PlanData, instance: Instance) -> PlanData:
    """Return the plan with its changes, and with warnings where the two plans don't go together."""
    plan = with_changes(plan, earlier)
    # First, as a limit that is no longer kept matters more than any other warning.
    plan.warnings[:0] = warn_of_changed_flags(earlier, instance, "The earlier plan")
    plan.warnings.extend(_unnamed_rows(instance) + _forgotten_now(instance, earlier))
    return plan


def _roster_of(plan: Plan | Mapping[str, Any] | FilePath, with_log: bool) -> Roster:
    """A plan in memory is judged as its file would be."""
    text = io.StringIO()
    if isinstance(plan, Plan):
        stream_json(plan, text)
    elif isinstance(plan, Mapping):
        try:
            json.dump(dict(plan), text, default=lambda value: value.tolist())  # from NumPy
        except (AttributeError, TypeError, ValueError) as error:
            raise InputError(f"plan must hold only what a .json file can: {error}.") from None
    else:
        return read_roster(plan, with_log=with_log)
    return read_roster("plan", text.getvalue(), with_log)


def _forgotten_now(instance: Instance, earlier: Roster) -> list[str]:
    if instance.present or earlier.now is None:
        return []
    return [
        "The earlier plan was made with --now, but this one is not, so what has happened is "
        "planned anew. Give --now to keep it."
    ]


def _unnamed_rows(instance: Instance) -> list[str]:
    return [
        f"The {role} table has no ids, so its rows were matched with the earlier plan's by number, "
        f"which is wrong if any were added or removed above others. Add a column id, or name one "
        f"with --column {role}.id=HEADER"
        for role in ("requests", "fleet")
        if "id" not in instance.columns.get(role, {"id": ""})
    ]
