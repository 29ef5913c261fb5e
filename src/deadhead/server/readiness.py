"""Get the planners ready, so that no plan has to wait for kernels or roads."""

import logging
import threading
from collections.abc import Sequence

from deadhead.options import is_address
from deadhead.rehearsal import LINES, ROADS, ZONES, Kind, kinds_on
from deadhead.rehearsal.company import Company
from deadhead.server.job import Task
from deadhead.server.pool import Pool

_NICENESS = 10  # plans come first
_log = logging.getLogger("uvicorn.error")


def has_map(roads: str | None) -> bool:
    return roads is not None and not is_address(roads)  # an OSRM server only gives a table


def kinds_for(roads: str | None) -> list[Kind]:
    """Return the kinds of problem that clients can send, those of the server's default first."""
    return kinds_on([ROADS, LINES, ZONES] if has_map(roads) else [LINES, ZONES])


class Readiness:
    """Compiling takes minutes, so local planners leave it to other processes, and stay free.

    The workers of a cluster may each have a disk of their own, and so do all of it themselves.
    """

    def __init__(
        self, planners: Pool, kinds: Sequence[Kind], roads: str | None, is_local: bool
    ) -> None:
        self._planners, self._compiled, self._trouble = planners, 0, ""
        self._company = Company(kinds if is_local else [], _NICENESS)
        self._is_closed = False
        planners.assign([Task("load_roads", (roads,)) if has_map(roads) else Task("get_ready")])
        if not is_local:
            planners.assign([Task("rehearse", (kind,)) for kind in kinds])
        elif kinds:
            threading.Thread(target=self._compile, daemon=True).start()

    @property
    def progress(self) -> float:
        """The share that is done."""
        done = self._compiled + self._planners.chores_done
        return done / (len(self._company.kinds) + self._planners.chores)

    @property
    def trouble(self) -> str:
        if not self._planners.is_reachable:
            return "The cluster does not answer."
        return self._trouble or self._planners.trouble

    def close(self) -> None:
        self._is_closed = True
        self._company.close()

    def _compile(self) -> None:
        try:
            for kind in self._company.rehearsed():
                # It holds the kernels that all kinds share. The rest load in a moment when needed.
                if kind == self._company.kinds[0]:
                    self._planners.assign([Task("rehearse", (kind,))])
                self._compiled += 1
        except Exception as error:
            if not self._is_closed:
                self._trouble = f"Compiling failed: {error}"
                _log.error("%s", self._trouble)
