"""A plan as a notebook shows it: the summary, and the first routes."""

from deadhead.model.plan import PlanData, Route
from deadhead.wording.figures import count, duration, moment
from deadhead.wording.summary import all_warnings, summary_rows
from deadhead.writing.markup import escape, row_table

_ROUTES_SHOWN = 10
_HEADINGS = ("Vehicle", "Requests", "Loaded", "Empty", "Start", "Finish")


def notebook_view(plan: PlanData) -> str:
    warnings = [("Warning", warning) for warning in all_warnings(plan)]
    parts = [row_table(summary_rows(plan) + warnings)]
    if plan.routes:
        head = "".join(f"<th>{heading}</th>" for heading in _HEADINGS)
        body = "".join(_route_row(plan, route) for route in plan.routes[:_ROUTES_SHOWN])
        parts.append(f"<table><thead><tr>{head}</tr></thead><tbody>{body}</tbody></table>")
    if (more := len(plan.routes) - _ROUTES_SHOWN) > 0:
        parts.append(f"<p>... and {count(more, 'more route')}</p>")
    # These classes keep a notebook from typesetting an id between dollar signs as mathematics.
    return f'<div class="tex2jax_ignore mathjax_ignore">{"".join(parts)}</div>'


def _route_row(plan: PlanData, route: Route) -> str:
    cells = (
        route.vehicle,
        f"{len(route.requests):,}",
        *(duration(time, plan._units) for time in (route.loaded_time, route.empty_time)),
        *(moment(time, plan._units) for time in (route.start_time, route.finish_time)),
    )
    return f"<tr>{''.join(f'<td>{escape(cell)}</td>' for cell in cells)}</tr>"
