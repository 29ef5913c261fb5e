"""The pruning procedure: keep at each level what hangs from its roots and isn't pendent-frozen."""

import numpy as np

from deadhead.kernels.arrays import Flags, Ints, Records


def prune(moats_by_level: list[Records], level: Ints) -> Ints:
    """Return each tree's parent in its large tree. A root is its own parent."""
    parent = np.arange(len(level))
    unplaced = np.ones(len(level), np.bool_)
    for current, moats in enumerate(moats_by_level):
        roots = np.flatnonzero(unplaced & (level == current))
        kept = _without_pendent_frozen(moats, _descend(moats, unplaced, roots))
        parent[list(kept)] = list(kept.values())
        unplaced[roots] = unplaced[list(kept)] = False
    return parent


def _descend(moats: Records, unplaced: Flags, roots: Ints) -> list[tuple[int, int, int]]:
    """List the trees that the roots reach, parents first, with the parent and the edge's moat."""
    merges = np.arange(len(unplaced), len(moats))
    merges = merges[unplaced[moats["one"][merges]] & unplaced[moats["other"][merges]]]
    adjacent: dict[int, list[tuple[int, int]]] = {}
    for moat, (one, other) in zip(
        merges.tolist(), moats[["one", "other"]][merges].tolist(), strict=True
    ):
        adjacent.setdefault(one, []).append((other, moat))
        adjacent.setdefault(other, []).append((one, moat))
    reached = [(root, root, -1) for root in roots.tolist()]
    for tree, parent, _ in reached:
        reached += [
            (child, tree, moat) for child, moat in adjacent.get(tree, ()) if child != parent
        ]
    return reached[len(roots) :]


def _without_pendent_frozen(moats: Records, reached: list[tuple[int, int, int]]) -> dict[int, int]:
    """Return the parent of each tree that stays.

    What is left of a subtree is pendent-frozen if a set around it froze before the edge to its
    parent was added. Going from the leaves up also catches the sets that a removal exposes.
    """
    frozen = _first_frozen(moats)
    smallest_around = {tree: tree for tree, _, _ in reached}
    cut = set()
    for tree, parent, moat in reversed(reached):
        if frozen[smallest_around[tree]] < moat:
            cut.add(tree)
        elif parent in smallest_around:
            smallest_around[parent] = max(smallest_around[parent], smallest_around[tree], moat)
    kept = {}
    for tree, parent, _ in reached:
        if tree in cut or parent in cut:
            cut.add(tree)
        else:
            kept[tree] = parent
    return kept


def _first_frozen(moats: Records) -> list[int]:
    """Return for each moat the smallest frozen one that holds it, or a number past the last."""
    first = [len(moats)] * (len(moats) + 1)
    for moat, (parent, froze) in reversed(list(enumerate(moats[["parent", "froze"]].tolist()))):
        first[moat] = moat if froze else first[parent]
    return first
