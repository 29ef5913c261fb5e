"""One crew's share of one round: moves at a fixed temperature, for a fixed amount of work."""

from deadhead.kernels.arrays import Ints
from deadhead.kernels.intrinsics import by_reference
from deadhead.kernels.jit import inline, kernel
from deadhead.model.fields import NONE
from deadhead.planner.search.chance import draw, uniform
from deadhead.planner.search.crossings import Crossings
from deadhead.planner.search.exchange import exchange
from deadhead.planner.search.reordering import reorder
from deadhead.planner.search.ruin import ruin_and_recreate
from deadhead.planner.search.state import Search

# Of the ruins that are for an unassigned request; the rest make room by saving travel.
_ABSENT_SHARE = 0.5


@kernel
def anneal_by_ruin(view: Search, seeds: Ints, temperature: float, work: int) -> None:
    search = by_reference(view)
    crew = search.crew
    crew.work = 0
    while crew.work < work:
        seed = seeds[draw(crew, len(seeds))]
        if crew.absent and uniform(crew) < _ABSENT_SHARE:
            seed = _draw_absent(search)
        ruin_and_recreate(search, seed, temperature)
        crew.work += 10


@kernel
def anneal_by_exchange(
    view: Search, room: Crossings, seeds: Ints, temperature: float, work: int
) -> None:
    search = by_reference(view)
    crossings = by_reference(room)
    crew = search.crew
    crew.work = 0
    while crew.work < work:
        seed = seeds[draw(crew, len(seeds))]
        if search.stops[seed].vehicle != NONE:
            exchange(search, crossings, seed, temperature)
        crew.work += 10


@kernel
def anneal_by_reordering(view: Search, seeds: Ints, temperature: float, work: int) -> None:
    search = by_reference(view)
    crew = search.crew
    crew.work = 0
    while crew.work < work:
        seed = search.stops[seeds[draw(crew, len(seeds))]]
        if seed.vehicle != NONE:
            reorder(search, seed.name, temperature)
        crew.work += 10


@inline
def _draw_absent(search: Search) -> int:
    """Draw from the list, and strike the request off it if it has found a place."""
    crew, entry = search.crew, draw(search.crew, search.crew.absent)
    request = search.absent[entry]
    if search.stops[request].vehicle != NONE:
        crew.absent -= 1
        search.absent[entry] = search.absent[crew.absent]
    return request
