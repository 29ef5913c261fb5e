"""A plan in a few lines, for the terminal, the notebook and the report."""

import textwrap

import polars as pl

from deadhead.model.plan import PlanData, gap_between
from deadhead.model.present import SETTLED
from deadhead.wording.changes import changes, the_past
from deadhead.wording.figures import count, duration, long_duration, moment, money, percent_up
from deadhead.wording.quality import gap_in_words, quality, scope_of_proof, work_of_routes
from deadhead.wording.reasons import explain_group
from deadhead.wording.text import first_few, printable, quoted

LABEL_WIDTH = 14
_EXAMPLES = 3

Row = tuple[str, str]  # a label, empty where the row above goes on, and its text


def served_count(plan: PlanData) -> int:
    return sum(len(route.requests) for route in plan.routes)


def headline(plan: PlanData) -> str:
    served, left_out = served_count(plan), len(plan._unserved)
    parts = [f"{count(served, 'request')} on {count(len(plan.routes), 'vehicle')}"]
    if left_out:
        parts.append(f"{left_out:,} unassigned")
    parts.append(f"{duration(plan.total_time, plan._units)} of travel")
    if plan.cost is not None:
        parts.append(f"cost {money(plan.cost)}")
    if plan.objective != "travel-time":
        parts.append(f"objective {plan.objective}")
    elif plan.gap is not None:
        parts.append(gap_in_words(plan.gap) + scope_of_proof(plan))
    if plan.ignored_limits:
        parts.append(f"ignoring {count(len(plan.ignored_limits), 'possible limit')}")
    return ", ".join(parts)


def summary_rows(plan: PlanData) -> list[Row]:
    served, used = served_count(plan), len(plan.routes)
    rows = [
        ("Requests", f"{served:,} of {served + len(plan._unserved):,} served"),
        ("Vehicles", f"{used:,} of {used + len(plan.idle):,} used"),
    ]
    if plan.routes:
        rows += [
            ("Total travel", long_duration(plan.total_time, plan._units)),
            ("  loaded", duration(plan.loaded_time, plan._units)),
            ("  empty", empty_travel(plan)),
            *_labelled("Cost", [] if plan.cost is None else [money(plan.cost)]),
            *_labelled("Busiest", [busiest(plan)] if plan.objective == "even-work" else []),
            *_labelled("Quality", quality(plan)),
            ("Finish", finish(plan)),
        ]
    rows += _labelled("Now", the_past(plan))
    rows += _labelled("Changes", changes(plan))
    rows += _labelled("Not planned", _settled_groups(plan))
    rows += _labelled("Unassigned", unassigned_groups(plan))
    rows += _labelled("Skipped", _skipped_rows(plan))
    rows += _labelled("Columns", columns_used(plan))
    rows += _labelled("Unused", columns_unused(plan))
    stopped = ", until interrupted" if plan.interrupted else ""
    rows.append(("Planned", f"in {plan.seconds:.2f} s by method {plan.method}{stopped}"))
    return rows + _labelled("Note", plan.notes)


def summary_text(plan: PlanData) -> str:
    return "\n".join(format_row(row) for row in summary_rows(plan))


def format_row(row: Row, width: int | None = None) -> str:
    label, text = row[0].ljust(LABEL_WIDTH), printable(row[1])
    if width is None:
        return label + text
    indent = " " * LABEL_WIDTH
    return textwrap.fill(
        text, width, initial_indent=label, subsequent_indent=indent, break_on_hyphens=False
    )


def _labelled(label: str, texts: list[str]) -> list[Row]:
    return [("" if line else label, text) for line, text in enumerate(texts)]


def empty_travel(plan: PlanData) -> str:
    """Loaded travel is mostly fixed, so the empty part is the harder test of a plan."""
    text, past = duration(plan.empty_time, plan._units), plan.past.empty_time
    gap = gap_between(plan.empty_time, plan.empty_bound, past)
    if plan.empty_bound is None or plan.empty_time == 0.0:
        return text
    if past:
        text += f", of which {duration(max(plan.empty_time - past, 0.0), plan._units)} can change"
    if gap is None:
        return f"{text}; no bound above 0 is proven for it"
    if gap <= 0.0:
        return f"{text}, the least possible"
    bound = duration(plan.empty_bound - past, plan._units)
    return f"{text}, at most {percent_up(gap)} above the least possible (bound: {bound})"


def busiest(plan: PlanData) -> str:
    work = work_of_routes(plan)
    vehicle = plan.routes[work.index(max(work))].vehicle
    return f"vehicle {vehicle}, with {long_duration(max(work), plan._units)} of travel and service"


def finish(plan: PlanData) -> str:
    text = f"all done at {moment(plan.finish_time, plan._units)}"
    if plan.finish_bound is None:
        return text
    if plan.finish_bound >= plan.finish_time:
        return f"{text}, the earliest possible{scope_of_proof(plan)}"
    slack = duration(plan.finish_time - plan.finish_bound, plan._units)
    bound = moment(plan.finish_bound, plan._units)
    rival = "plan for these requests" if len(plan._unserved) else "plan"
    return f"{text}; no {rival} can finish before {bound}, which is {slack} sooner"


def unassigned_groups(plan: PlanData) -> list[str]:
    return _groups(plan._unserved)


def _settled_groups(plan: PlanData) -> list[str]:
    return _groups(plan._left_out.filter(pl.col("cause").is_in(list(SETTLED.values()))))


def _groups(left_out: pl.DataFrame) -> list[str]:
    lines = []
    for (cause,), group in left_out.group_by("cause", maintain_order=True):
        names = first_few(group["request"].head(_EXAMPLES + 1).to_list(), _EXAMPLES)
        lines.append(f"{len(group):,} {explain_group(str(cause), group['reason'])} ({names})")
    return lines


def _skipped_rows(plan: PlanData) -> list[str]:
    if not plan.skipped:
        return []
    shown = [f"{bad.table} row {bad.row}: {bad.reason}" for bad in plan.skipped[:_EXAMPLES]]
    more = ", starting with" * (len(plan.skipped) > _EXAMPLES)
    return [f"{count(len(plan.skipped), 'bad row')}{more}", *shown]


def columns_used(plan: PlanData) -> list[str]:
    def describe(field: str, header: str) -> str:
        return field if field == header else f'{field} from "{header}"'

    return [
        f"{table}: {', '.join(describe(*column) for column in columns.items())}"
        for table, columns in plan.columns.items()
    ]


def columns_unused(plan: PlanData) -> list[str]:
    tables = plan.unused_columns.items()
    return [f"{table}: {quoted(headers)}" for table, headers in tables if headers]


def all_warnings(plan: PlanData) -> list[str]:
    """Return the plan's own warnings, and one for each kind of thing that it leaves out."""
    warnings = list(plan.warnings)
    if plan.skipped:
        warnings.append(f"{count(len(plan.skipped), 'bad row')} skipped. The plan lists each.")
    if len(plan._unserved):
        request, reason = plan._unserved.select("request", "reason").row(0)
        warnings.append(
            f"{count(len(plan._unserved), 'request')} unassigned. The plan gives each reason: "
            f"{request}, for one, {reason}."
        )
    return warnings
