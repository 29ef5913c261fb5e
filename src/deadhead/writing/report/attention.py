"""What leads the report: whatever somebody has to act on. It is plain HTML, as the cards are."""

from deadhead.model.plan import PlanData
from deadhead.wording.changes import change_counts, reorderings
from deadhead.wording.figures import count
from deadhead.wording.summary import unassigned_groups
from deadhead.writing.markup import escape

_MOST_IDLE_UNFOLDED = 24


def unassigned_heading(plan: PlanData) -> str:
    if not len(plan._unserved):
        return ""
    causes = escape("; ".join(unassigned_groups(plan)))
    return f"<h2>{count(len(plan._unserved), 'unassigned request')}</h2><p>{causes}</p>"


def changes_heading(plan: PlanData) -> str:
    """The moves themselves are in a table below it."""
    if plan.changes is None:
        return ""
    counts = "; ".join([change_counts(plan.changes), *reorderings(plan)])
    return f"<h2>Changes</h2><p>{escape(counts)}</p>"


def list_items(lead: str, texts: list[str]) -> str:
    return "".join(f"<li><b>{lead}:</b> {escape(text)}</li>" for text in texts)


def idle_vehicles(plan: PlanData) -> str:
    if not plan.idle:
        return ""
    unfolded = " open" * (len(plan.idle) <= _MOST_IDLE_UNFOLDED)
    heading = f"<summary>{count(len(plan.idle), 'idle vehicle')}</summary>"
    return f'<details id="idle"{unfolded}>{heading}{escape(", ".join(plan.idle))}</details>'
