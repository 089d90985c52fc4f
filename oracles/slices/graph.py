"""Makes the graph of a Rips bifiltration, with each edge's length as a rank on the y axis."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from ...core.arrays import Floats, Int32s
from ...core.grades import Axis
from ...core.recipes import PointsInput
from .axes import Ruler
from .effort import Effort, OverrunError
from .pairs import Block, is_blurred, noise_of, pairs_within


class Graph(NamedTuple):
    size: int
    ends: Int32s  # (2, edges), the shortest first
    ys: Int32s
    floor: int  # the rank of the distance 0
    ceiling: int  # every edge up to this rank is here
    most_neighbours: int  # of a vertex, by all edges
    edge_count: int  # with those above the ceiling
    is_in_doubt: bool  # whether rounding alone decided the bin of an edge


class Edges:
    """Keeps the `most` shortest edges. The longest edge and the degrees, which set the bins, come from all edges."""

    def __init__(self, recipe: PointsInput, most: int, effort: Effort) -> None:
        noise = noise_of(recipe)
        self._recipe, self._noise, self._shortest = recipe, noise, _Shortest(most)
        self._distinct: Floats = np.zeros(1)
        self._longest, self._neighbours = 0.0, np.zeros(recipe.size, np.int64)
        # Whether rounding alone decided a length, or that a pair is an edge.
        self.is_in_doubt = is_blurred(recipe)
        for block in pairs_within(recipe, recipe.maxdist + 2 * noise):
            effort.spend(0)
            if block.lengths.max(initial=0) > recipe.maxdist + noise / 2:
                block, self.is_in_doubt = block.only(block.lengths <= recipe.maxdist + noise), True
            self._note(block)
            self._shortest.add(block)

    def _note(self, block: Block) -> None:
        for ends in (block.firsts, block.seconds):
            self._neighbours += np.bincount(ends, minlength=len(self._neighbours))
        self._longest = float(block.lengths.max(initial=self._longest))
        if len(self._distinct) <= self._recipe.ybins:
            lengths = np.sort(np.concatenate([self._distinct, block.lengths]))
            self._distinct = lengths[np.diff(lengths, prepend=-math.inf) > self._noise]

    def on(self, axis: Axis) -> Graph:
        firsts, seconds, lengths = self._shortest.in_order()
        distinct = np.append(self._distinct[:-1], self._longest)
        ruler = Ruler(axis, "y", False, distinct, self._recipe.ybins, self._noise)
        floor = int(ruler.ranks(np.zeros(1), lambda _: "The points are born at distance")[0])
        ys = ruler.ranks(lengths, lambda edge: f"Points {firsts[edge]} and {seconds[edge]} are at distance")
        ceiling = len(axis) - 1
        if (left_out := self._shortest.left_out) < math.inf:
            ceiling = int(ruler.ranks(np.array([left_out]), lambda _: "Two points are at distance")[0]) - 1
        if ceiling < floor:
            raise OverrunError
        count = int(ys.searchsorted(ceiling, side="right"))
        ends = np.array([firsts[:count], seconds[:count]])
        most, total = int(self._neighbours.max(initial=0)), int(self._neighbours.sum()) // 2
        return Graph(self._recipe.size, ends, ys[:count], floor, ceiling, most, total, ruler.is_in_doubt)


class _Shortest:
    """Holds the edges that are shorter than `left_out`, and lowers that when they become too many."""

    def __init__(self, most: int) -> None:
        self._most, self.left_out = most, math.inf
        self._blocks = [Block(np.zeros(0, np.int32), np.zeros(0, np.int32), np.zeros(0))]

    def add(self, block: Block) -> None:
        firsts, seconds, lengths = block.only(block.lengths < self.left_out) if self.left_out < math.inf else block
        self._blocks.append(Block(firsts.astype(np.int32), seconds.astype(np.int32), lengths))
        if sum(len(held.lengths) for held in self._blocks) > 2 * self._most:
            self._thin()

    def in_order(self) -> Block:
        self._thin()
        edges = self._blocks.pop()
        return edges.only(edges.lengths.argsort())

    def _thin(self) -> None:
        edges = Block(*map(np.concatenate, zip(*self._blocks, strict=True)))
        if len(edges.lengths) > self._most:
            self.left_out = float(np.partition(edges.lengths, self._most)[self._most])
            edges = edges.only(edges.lengths < self.left_out)
        self._blocks = [edges]
