"""A k-d tree of sources in which every node keeps its own in time order, with running sums of strength.

A row of `sources` is t, x, y, h, slack and strength. A kernel of scale h^2 falls with r^2 + h^2, which is the
squared distance to a source raised to the height h. So height is a third axis, and parts wide from narrow.

A row of `boxes` is the least and greatest x, y and h^2 of a node, and its greatest slack. A row of `nodes` is
its first child (the second follows; 0 for a leaf), its first slot and its count of sources. It has a slot for
each and one more. For a slot, `values` are the source's time and the strength before it in the node, and
`links` are the source's row and how many before it went to the first child.
"""

import numpy as np

from omori.kernels.jit import exact_kernel
from omori.support.arrays import Floats, Ints

_FLAT = 0.05
"""A node whose sides are all below this share of its least height is a leaf: no kernel varies across it."""


@exact_kernel
def partition(sources: Floats, boxes: Floats, nodes: Ints, cuts: Floats) -> int:
    """Halve each box across its longest side, and return the count of nodes. `cuts` get axis and value.

    Sources with slack are first set apart, so that they loosen the bounds of no others.
    """
    own, begins = np.empty((len(sources), 5)), np.zeros(len(nodes), np.int64)
    for k in range(len(sources)):  # a copy, in which each node's sources are kept together
        for axis in range(1, 5):
            own[k, axis] = sources[k, axis]
    low, high = np.empty(5), np.empty(5)
    nodes[0, 2], node, count, slots = len(sources), 0, 1, 0
    while node < count:
        first, stop = begins[node], begins[node] + nodes[node, 2]
        for axis in range(1, 5):
            least, most = np.inf, -np.inf
            for k in range(np.uint64(first), np.uint64(stop)):
                value = own[k, axis]
                least, most = value if value < least else least, value if value > most else most
            low[axis], high[axis] = least, most
        boxes[node, 0], boxes[node, 1], boxes[node, 2], boxes[node, 3] = low[1], high[1], low[2], high[2]
        boxes[node, 4], boxes[node, 5], boxes[node, 6] = low[3] ** 2, high[3] ** 2, high[4]
        nodes[node, 0], nodes[node, 1] = 0, slots
        slots += stop - first + 1
        axis = 1 if high[1] - low[1] > high[2] - low[2] else 2
        axis = 3 if high[3] - low[3] > high[axis] - low[axis] else axis
        cut = 0.5 * (low[axis] + high[axis]) if high[axis] - low[axis] > _FLAT * low[3] else np.inf
        if low[4] == 0.0 < high[4]:
            axis, cut = 4, 0.0
        if cut < high[axis]:
            middle = first
            for k in range(np.uint64(first), np.uint64(stop)):
                # Swapped in any case, and kept by moving on: a branch here is too hard to predict.
                other, middle = np.uint64(middle), middle + (own[k, np.uint64(axis)] <= cut)
                for column in range(1, 5):
                    own[other, column], own[k, column] = own[k, column], own[other, column]
            nodes[node, 0], cuts[node, 0], cuts[node, 1] = count, axis, cut
            begins[count], begins[count + 1] = first, middle
            nodes[count, 2], nodes[count + 1, 2] = middle - first, stop - middle
            count += 2
        node += 1
    return count


@exact_kernel
def fill(
    sources: Floats, nodes: Ints, cuts: Floats, begin: int, end: int, values: Floats, links: Ints
) -> None:
    """Fill the nodes from `begin` to `end`, whose slots have their rows, and hand those down in order."""
    for node in range(begin, end):
        child, first, count = nodes[node, 0], nodes[node, 1], nodes[node, 2]
        before, left = 0.0, 0
        for k in range(count):
            row = links[first + k, 0]
            values[first + k, 0], values[first + k, 1], links[first + k, 1] = sources[row, 0], before, left
            before += sources[row, 5]
            if child and sources[row, int(cuts[node, 0])] <= cuts[node, 1]:
                links[nodes[child, 1] + left, 0] = row
                left += 1
            elif child:
                links[nodes[child + 1, 1] + k - left, 0] = row
        values[first + count, 1], links[first + count, 1] = before, left
