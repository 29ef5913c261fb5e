"""The report: one HTML file that needs no network. Leaflet pans and zooms its map."""

import re
from importlib import resources
from pathlib import Path
from string import Template

from deadhead.model.plan import PlanData
from deadhead.version import __version__
from deadhead.wording.summary import summary_rows
from deadhead.writing.markup import escape, row_table
from deadhead.writing.report.attention import (
    changes_heading,
    idle_vehicles,
    list_items,
    unassigned_heading,
)
from deadhead.writing.report.cards import headline_cards, verdict
from deadhead.writing.report.payload import packed_data

_SCRIPTS = (
    "plan.js",
    "table.js",
    "labels.js",
    "scenery.js",
    "map.js",
    "stops.js",
    "timeline.js",
    "main.js",
)


def write_report(plan: PlanData, path: Path) -> None:
    own, leaflet = resources.files(__name__), resources.files("xstatic.pkg.leaflet") / "data"
    leaflet_script = (leaflet / "leaflet.js").read_text("utf-8")
    page = Template((own / "page.html").read_text("utf-8")).substitute(
        version=__version__,
        style="\n".join(
            file.read_text("utf-8") for file in (leaflet / "leaflet.css", own / "page.css")
        ),
        leaflet=re.sub(r"//# sourceMappingURL=\S+", "", leaflet_script),
        script="\n".join((own / name).read_text("utf-8") for name in _SCRIPTS),
        verdict=escape(verdict(plan)),
        cards="".join(
            f"<div><dt>{escape(label)}</dt><dd><b>{escape(figure)}</b>{escape(remark)}</dd></div>"
            for label, figure, remark in headline_cards(plan)
        ),
        unassigned=unassigned_heading(plan),
        changes=changes_heading(plan),
        warnings=list_items("Warning", plan.warnings),
        notes=list_items("Note", plan.notes),
        idle=idle_vehicles(plan),
        details=row_table(summary_rows(plan)),
        data=packed_data(plan),
    )
    path.write_text(page, "utf-8")
