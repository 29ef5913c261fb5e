"""A binary heap of integers, least first, for kernels. Each function returns the new size."""

from deadhead.kernels.arrays import Ints
from deadhead.kernels.jit import inline


@inline
def push(heap: Ints, size: int, entry: int) -> int:
    slot = size
    while slot and heap[(slot - 1) >> 1] > entry:
        heap[slot], slot = heap[(slot - 1) >> 1], (slot - 1) >> 1
    heap[slot] = entry
    return size + 1


@inline
def pop(heap: Ints, size: int) -> int:
    size, slot, child = size - 1, 0, 1
    while child < size:
        child += heap[child + 1] < heap[child]  # at worst that is the entry which is being placed
        if heap[child] >= heap[size]:
            break
        heap[slot], slot, child = heap[child], child, 2 * child + 1
    heap[slot] = heap[size]
    return size
