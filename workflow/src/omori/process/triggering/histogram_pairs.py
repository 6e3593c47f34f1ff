"""The pairs of a catalog, summed into the cells of a layout. Memory is linear in the events."""

import numpy as np

from omori.catalog.events import Events
from omori.kernels import cells as steps
from omori.kernels.lanes import padded
from omori.kernels.threads import map_threads
from omori.process.triggering.histogram_footprints import FootprintPairs
from omori.process.triggering.histogram_search import Block, Search
from omori.process.triggering.layout import Layout
from omori.support.arrays import Floats, Ints
from omori.support.progress import Progress


class Pairs:
    """For each of `children`, its parents' sums of weight / (2 pi r) in each cell.

    If `sampled`, some of a large catalog's far parents stand for many that are like them.

    Given a `start_share`, `start_mass` and `start_background` hold the starting probabilities, summed by cell
    and for each child (Fox et al. 2016, equations 20 and 21). A child's background has that share, or as much
    as any one parent if it is 0, and its parents share the rest evenly.
    """

    def __init__(
        self,
        layout: Layout,
        parents: Events,
        children: Events,
        start_share: float | None = None,
        sampled: bool = False,
    ):
        self._size = int(np.prod(layout.shape))
        self.start_background = children.is_target.astype(float)
        self._traced = None if layout.footprints is None else FootprintPairs(layout, parents, children)
        search = Search(layout, parents, children)
        progress = Progress()

        walked = []

        def block(rows: Ints) -> tuple[Block, Floats]:
            found, counts = search.walk(children, rows, start_share is not None, sampled)
            mass: Floats = np.zeros(self._size)
            if start_share is not None:
                self.start_background[rows], mass = _start(
                    found._replace(weights=counts), self.start_background[rows], start_share, self._size
                )
            walked.append(len(rows))
            progress(f"pairs walked for {sum(walked):,} of {len(children):,} events")
            return found, mass

        done = map_threads(block, search.blocks(children))
        self._blocks = [block for block, _ in done]
        self._unsettled = 0  # the block that last changed too much is the likeliest to again
        self.start_mass = sum((mass for _, mass in done), np.zeros(self._size))

    def expectation(self, table: Floats, background: Floats) -> tuple[Floats, Floats]:
        """Each child's intensity, and each cell's sum of probabilities: equations S3 and S4."""
        if self._traced is None:
            return self._in_rings(table, background)
        in_rings, traced = self._traced.split(table)
        intensity, mass = self._in_rings(in_rings, background + self._traced.rates(traced))
        return intensity, self._traced.join(mass, traced * self._traced.sums(intensity))

    def _in_rings(self, table: Floats, background: Floats) -> tuple[Floats, Floats]:
        intensity = np.empty(len(background))

        def step(block: Block) -> Floats:
            intensity[block.rows], mass = block.expectation(table, background[block.rows])
            return mass

        return intensity, table * sum(map_threads(step, self._blocks), np.zeros(self._size))

    def settled(
        self, tolerance: float, old_table: Floats, old: Floats, new_table: Floats, new: Floats
    ) -> bool:
        """Whether no pair's probability changes by `tolerance` between two steps, given their intensities."""
        if self._traced is not None:
            old_table, new_table = (self._traced.split(table)[0] for table in (old_table, new_table))
        for _ in self._blocks:
            block = self._blocks[self._unsettled]
            before, after = padded(old[block.rows]), padded(new[block.rows])
            if steps.changes_by(tolerance, *block[1:], old_table, before, new_table, after):
                return False
            self._unsettled = (self._unsettled + 1) % len(self._blocks)
        return True


def _start(counts: Block, is_target: Floats, share: float, size: int) -> tuple[Floats, Floats]:
    """An expectation step in which every pair has a rate of 1: the background probabilities, and the mass."""
    ones, background = np.ones(size), is_target
    if share:
        parents = counts.expectation(ones, 0 * is_target)[0]
        background = is_target * np.where(parents > 0, parents * share / (1 - share), 1.0)
    intensity, mass = counts.expectation(ones, background)
    return np.divide(background, intensity, out=0 * intensity, where=intensity > 0), mass


def likeliest_parents(
    layout: Layout, parents: Events, children: Events, table: Floats, triggered: Floats
) -> tuple[Ints, Floats]:
    """The parent that adds most to each child's `triggered` intensity (-1 if none), and what it adds."""
    search = Search(layout, parents, children)
    best, rate = np.empty(len(children), np.int64), np.empty(len(children))

    traced = None if layout.footprints is None else FootprintPairs(layout, parents, children)
    in_rings = table if traced is None else traced.split(table)[0]

    def block(rows: Ints) -> None:
        best[rows], rate[rows] = search.likeliest(children[rows], in_rings, triggered[rows])

    map_threads(block, search.blocks(children))
    if traced is not None:
        traced.contend(table, best, rate)
    return best, rate
