"""Draw docs/town.png, the README's picture of the example town. Run it in the project's .venv."""

from pathlib import Path

from matplotlib.figure import Figure

import deadhead

ROOT = Path(__file__).parent.parent
TOWN = ROOT / "examples/town"
PANELS = {
    "--roads map.osm": {"roads": TOWN / "map.osm"},
    "--avoid zones.geojson": {"avoid": TOWN / "zones.geojson", "clearance": 30},
}

if __name__ == "__main__":
    figure = Figure((12, 4.2), layout="constrained")
    axes = figure.subplots(1, 2)
    for ax, (title, described) in zip(axes, PANELS.items(), strict=True):
        deadhead.solve(TOWN / "requests.csv", TOWN / "fleet.csv", **described).plot(ax)
        ax.set_title(title, loc="left", family="monospace")
        ax.set(xticks=[], yticks=[], xlabel="", ylabel="")
    axes[0].get_legend().remove()
    figure.savefig(ROOT / "docs/town.png", dpi=110, bbox_inches="tight")
