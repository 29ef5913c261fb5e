"""From tables to a plan: read, solve, assemble."""

import math
import os
import threading
from collections.abc import Callable, Mapping
from typing import Any

from deadhead.assembly import assemble_plan
from deadhead.methods import load_method, solve_problem
from deadhead.model.instance import Instance
from deadhead.model.roster import Roster, count_changes, fit_roster, respell
from deadhead.options import Options
from deadhead.plan import Plan, publish
from deadhead.reading import read_instance
from deadhead.reading.saved_plan import read_plan
from deadhead.reading.saved_routes import read_roster
from deadhead.run import Progress, Run, available_cores
from deadhead.wording.notes import explain_overrun

# A time limit holds within 10% and half a second, unless even a first plan needs longer.
_LIMIT_SLACK, _GRACE_SECONDS = 1.1, 0.5


def solve(
    requests: Any,
    fleet: Any,
    *,
    method: str = "auto",
    objective: str = "travel-time",
    time_limit: float | None = None,
    gap: float = 0.0,
    seed: int = 0,
    threads: int | None = None,
    mst_factor: float = 7.0,
    start_from: Plan | str | os.PathLike[str] | None = None,
    distances: Any = None,
    chargers: Any = None,
    columns: Mapping[str, str] | None = None,
    skip_bad_rows: bool = False,
    quiet: bool = True,
) -> Plan:
    """Plan which vehicle carries which load, and in what order.

    Args:
        requests: The loads: a path, a pandas or Polars frame, or a dict of columns.
        fleet: The vehicles, in any of the same forms.
        method: "auto", or one of the paper's methods, such as "pd-greedy".
        objective: "travel-time" for the least travel, or "finish-time" for the earliest finish.
        time_limit: The most seconds that planning may take. Without it the run ends by itself.
        gap: Stop once the plan is proven within this many percent of the best possible.
        seed: Without a time limit, the same tables and seed give the same plan.
        threads: How many threads to use. The default is one for each core.
        mst_factor: The paper's "MST k", for its methods. 0 turns it off.
        start_from: An earlier plan, or its file, to change as little as is sensible.
        distances: A table of distances or of links between the places that the tables name.
        chargers: A table of places where any empty vehicle may recharge, as at home.
        columns: The header to read each field from, where it isn't recognised.
        skip_bad_rows: Plan the good rows and list the others in `Plan.skipped`.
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
    earlier = earlier_roster(start_from, options)
    instance = read_instance(
        requests,
        fleet,
        distances=distances,
        chargers=chargers,
        columns=columns,
        skip_bad_rows=skip_bad_rows,
    )
    if quiet:
        return plan_instance(instance, options, earlier)

    from deadhead.display.progress import Display
    from deadhead.display.terminal import show_summary, show_warnings

    with Display() as display:
        plan = plan_instance(instance, options, earlier, display.planning(instance))
    show_summary(plan, to_stderr=True)
    show_warnings(plan)
    return plan


def load(path: str | os.PathLike[str]) -> Plan:
    """Load a plan that deadhead saved as .json. It can then be written in any format.

    Raises:
        InputError: The file is not a whole plan. The message says what is wrong with it.
    """
    return publish(read_plan(path))


def earlier_roster(
    start_from: Plan | str | os.PathLike[str] | None, options: Options
) -> Roster | None:
    if start_from is None:
        return None
    options.require_auto("--start-from")
    return Roster.of(start_from) if isinstance(start_from, Plan) else read_roster(start_from)


def plan_instance(
    instance: Instance,
    options: Options,
    earlier: Roster | None = None,
    on_progress: Callable[[Progress], None] | None = None,
    interrupt: threading.Event | None = None,
) -> Plan:
    earlier = earlier and respell(earlier, instance)
    usable = instance.usable
    start = None if earlier is None else usable.narrowed(fit_roster(earlier, instance))
    load_method(usable.problem, options.method)
    run = Run(
        seed=int(options.seed),
        threads=int(options.threads or available_cores()),
        time_limit=math.inf if options.time_limit is None else float(options.time_limit),
        on_progress=on_progress,
        interrupt=interrupt or threading.Event(),
    )
    solution = solve_problem(
        usable.problem,
        options.method,
        run,
        mst_factor=float(options.mst_factor),
        objective=options.objective,
        gap=float(options.gap) / 100.0,
        start=start,
    )
    solution, seconds = usable.widened(solution), run.seconds
    plan = assemble_plan(
        instance,
        solution,
        options,
        seconds=seconds,
        phases=run.phase_seconds,
        interrupted=run.interrupt.is_set(),
        changes=None if earlier is None else count_changes(earlier, instance, solution.routes),
    )
    if seconds > _LIMIT_SLACK * run.time_limit + _GRACE_SECONDS:
        plan.warnings.append(explain_overrun(seconds, run.time_limit))
    return publish(plan)
