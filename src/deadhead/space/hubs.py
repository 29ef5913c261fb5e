"""Hub labels, after Abraham, Delling, Goldberg and Werneck: a distance from two short lists.

Each place lists some *hubs* with the cost of going out to them, and some with the cost of coming
in. The first list of one place and the second of another share a hub on a shortest way between.

Every kernel that measures a distance on roads includes this file, and nothing of `roads/`.
"""

from typing import Any, NamedTuple

import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic
from numpy.typing import NDArray

from deadhead.kernels.arrays import Ints
from deadhead.kernels.jit import helper

WIDTH = 8  # hubs in a block. With their costs they fill one cache line
HUBS, COSTS = 0, 1
PADDING = 2**31 - 1  # as a hub and as a cost. Two costs never overflow 32 bits


class Labels(NamedTuple):
    """Label 2p leads out of place p, and 2p + 1 in. Each is some blocks, by rising hub."""

    start: Ints
    blocks: NDArray[np.uint32]  # block, HUBS or COSTS, WIDTH
    tick: float


@helper
def between(space: Any, origin: int, target: int) -> float:
    start, blocks, tick = space.ways
    one, one_end = np.uint64(start[2 * origin]), np.uint64(start[2 * origin + 1])
    other, other_end = np.uint64(start[2 * target + 1]), np.uint64(start[2 * target + 2])
    least = np.uint32(2 * PADDING)
    while one < one_end and other < other_end:
        least = min(least, _cheapest_shared(blocks, one, other))
        one_last, other_last = blocks[one, HUBS, WIDTH - 1], blocks[other, HUBS, WIDTH - 1]
        one += np.uint64(one_last <= other_last)
        other += np.uint64(other_last <= one_last)
    return least * tick


@intrinsic
def _compare_blocks(_: Any, blocks: Any, one: Any, other: Any) -> Any:
    """Compare all hubs of two blocks at once. LLVM doesn't find these vectors in a plain loop."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        row = ir.VectorType(cgutils.int32_t, WIDTH)
        data = context.make_array(blocks)(context, builder, arguments[0]).data
        rows = builder.bitcast(data, ir.ArrayType(row, 2).as_pointer())
        square = ir.VectorType(cgutils.int32_t, WIDTH * WIDTH)

        def spread(block: Any, part: int, lanes: Any) -> Any:
            values = builder.load(builder.gep(rows, [block, cgutils.int32_t(part)]), align=4)
            return builder.shuffle_vector(values, values, square(lanes.tolist()))

        down, across = np.divmod(np.arange(WIDTH * WIDTH), WIDTH)
        hubs, costs = (
            (spread(arguments[1], part, down), spread(arguments[2], part, across))
            for part in (HUBS, COSTS)
        )
        is_shared = builder.icmp_unsigned("==", *hubs)
        sums = builder.select(is_shared, builder.add(*costs), square([-1] * WIDTH * WIDTH))
        name = f"llvm.vector.reduce.umin.v{WIDTH * WIDTH}i32"
        kind = ir.FunctionType(cgutils.int32_t, [square])
        return builder.call(cgutils.get_or_insert_function(builder.module, kind, name), [sums])

    return types.uint32(blocks, one, other), generate


_cheapest_shared: Any = _compare_blocks
