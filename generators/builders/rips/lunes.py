"""The few simplices of a Rips complex that matter, found without listing the others.

Vertices are numbered in order of birth. The *lune* of an edge ab is the vertices joined to both a and b by
earlier edges. A simplex whose last edge is ab is ab + S, for a clique S of the lune. A *witness* of it is a
vertex of the lune that comes before all of S and is joined to all of S.

- A simplex with a witness w is not needed as a relation: the boundary of ab + S + w, which has the same grade,
  writes its boundary in earlier simplices.
- A simplex and its first witness make an *apparent pair*, which is a local pair. Unless something else has the
  simplex in its boundary, both can be left out.

An edge has no S, so there a witness must be born no later than the edge's own ends. No metric axiom is used.
"""

from __future__ import annotations

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ....core.arrays import Array, Int32s, Int64s, counters
from ....core.runtime.jit import compiled, highest_bit, kernel, worth_compiling
from ....core.runtime.threads import run_together, spans
from ..simplices import distinct, require_room_for
from .edges import Edges

_WORDS_PER_CALL = 1 << 23
ADVICE = "lower --maxdist or -H, or take a sample of the points"


class _Scan(NamedTuple):
    ends: Array
    last_peer: Int32s  # for each vertex, the last one born at the same time
    adjacent: Array  # a row of bits for each vertex: the edges so far
    candidates: Array  # a row of bits for each size of S: the vertices that could come before S
    uncovered: Array
    simplex: Int32s  # a, b and then S, descending
    found: Int32s  # a simplex a row; one of the lower dimension ends in -1
    counts: Int64s  # edges done, and simplices found
    with_apparent: bool


def unwitnessed(edges: Edges, births: Array, degree: int, with_apparent: bool, scans: int = 1) -> tuple[Array, Array]:
    """The simplices without a witness in the dimensions `degree` ≥ 1 and `degree + 1`.

    Among the latter are the upper halves of the apparent pairs, which are listed only `with_apparent`.
    `scans` says how many like this the caller will make, which decides whether compiling pays.
    """
    advance = compiled(_advance) if worth_compiling(scans * scan_steps(edges, degree)) else _advance
    workers, total = len(spans(len(edges.ends) * degree)), len(edges.ends)
    parts = []

    def worker(turn: int) -> Iterator[int]:
        scan = _new_scan(edges, births, degree, with_apparent)
        while (before := int(scan.counts[0])) < total:
            if not advance(scan, turn, workers):
                require_room_for(2 * workers * len(scan.found), degree + 2, ADVICE)
                scan = scan._replace(found=np.concatenate([scan.found, np.empty_like(scan.found)]))
            yield int(scan.counts[0]) - before
        parts.append(scan.found[: scan.counts[1]])

    run_together("searching the lunes", workers * total, [worker(turn) for turn in range(workers)])
    found = np.concatenate(parts)
    is_lower = found[:, -1] < 0
    lower, upper = (distinct(np.sort(s, axis=1), edges.vertices) for s in (found[is_lower, :-1], found[~is_lower]))
    return lower, upper


def _new_scan(edges: Edges, births: Array, degree: int, with_apparent: bool) -> _Scan:
    words = edges.vertices // 64 + 1
    return _Scan(
        edges.ends,
        last_peer=(np.searchsorted(births, births, side="right") - 1).astype(np.int32),
        adjacent=np.zeros((edges.vertices, words), np.uint64),
        candidates=counters(degree * words, np.uint64).reshape(degree, words),
        uncovered=counters(words, np.uint64),
        simplex=counters(degree + 1, np.int32),
        found=np.empty((1024, degree + 2), np.int32),
        counts=counters(2, np.int64),
        with_apparent=with_apparent,
    )


def scan_steps(edges: Edges, degree: int) -> int:
    """About how many steps of plain Python a scan takes."""
    return 40 * len(edges.ends) * max(1, math.comb(edges.vertices // 3, min(degree - 1, edges.vertices // 6)))


@kernel
def _advance(scan: _Scan, turn: int, workers: int) -> bool:
    """Goes through some more edges, searching the lunes of this worker's share. False if `found` is too short."""
    effort = 0
    while scan.counts[0] < len(scan.ends) and effort < _WORDS_PER_CALL:
        a, b = int(scan.ends[scan.counts[0], 0]), int(scan.ends[scan.counts[0], 1])
        if (scan.counts[0] >> 6) % workers == turn:
            found_before = scan.counts[1]
            scan.simplex[0], scan.simplex[1] = a, b
            _intersect(scan.candidates[0], scan.adjacent[a], scan.adjacent[b])
            effort += _visit_cliques(scan) * (len(scan.uncovered) + 8)
            if scan.counts[1] > len(scan.found):
                scan.counts[1] = found_before
                return False
        scan.adjacent[a, b >> 6] |= np.uint64(1) << np.uint64(b & 63)
        scan.adjacent[b, a >> 6] |= np.uint64(1) << np.uint64(a & 63)
        scan.counts[0] += 1
    return True


@kernel
def _visit_cliques(scan: _Scan) -> int:
    """Depth first through the cliques S of the lune, latest vertex first. Returns how many it met."""
    deepest, depth, met = len(scan.candidates) - 1, 0, 0
    while depth >= 0:
        met += 1
        if depth == deepest:
            _list_unwitnessed(scan, scan.candidates[depth])
            depth -= 1
            continue
        vertex = _take_last(scan.candidates[depth])
        if vertex < 0:
            depth -= 1
        else:
            scan.simplex[2 + depth] = vertex
            _intersect(scan.candidates[depth + 1], scan.candidates[depth], scan.adjacent[vertex])
            depth += 1
    return met


@kernel
def _list_unwitnessed(scan: _Scan, candidates: Array) -> None:
    """Lists the current simplex if it has no witness, and each extension of it by a candidate that has none."""
    first = _first_common(candidates, candidates, 64 * len(candidates))
    is_apparent = first >= 0 and (len(scan.simplex) > 2 or first <= scan.last_peer[scan.simplex[1]])
    if not is_apparent:
        _record(scan, -1)
    if first < 0:
        return
    if scan.with_apparent or not is_apparent:
        _record(scan, first)
    # Every later neighbour of a candidate has that candidate as a witness.
    uncovered = scan.uncovered
    _subtract(uncovered, candidates, scan.adjacent[first])
    uncovered[first >> 6] ^= np.uint64(1) << np.uint64(first & 63)
    for word in range(first >> 6, len(uncovered)):
        while uncovered[word]:
            vertex = 64 * word + _lowest_bit(uncovered[word])
            uncovered[word] &= uncovered[word] - np.uint64(1)
            witness = _first_common(candidates, scan.adjacent[vertex], vertex)
            if witness < 0:
                _record(scan, vertex)
            _remove(uncovered[word:], scan.adjacent[vertex if witness < 0 else witness][word:])


@kernel
def _record(scan: _Scan, last: int) -> None:
    row = scan.counts[1]
    scan.counts[1] += 1
    if row < len(scan.found):
        for place in range(len(scan.simplex)):
            scan.found[row, place] = scan.simplex[place]
        scan.found[row, len(scan.simplex)] = last


@kernel
def _intersect(target: Array, a: Array, b: Array) -> None:
    for word in range(len(target)):
        target[word] = a[word] & b[word]


@kernel
def _subtract(target: Array, a: Array, b: Array) -> None:
    for word in range(len(target)):
        target[word] = a[word] & ~b[word]


@kernel
def _remove(target: Array, b: Array) -> None:
    """`_subtract` in place, apart because a loop over arrays that overlap is not vectorised."""
    for word in range(len(target)):
        target[word] &= ~b[word]


@kernel
def _lowest_bit(word: np.uint64) -> int:
    return highest_bit(word ^ (word - np.uint64(1)))


@kernel
def _first_common(a: Array, b: Array, bound: int) -> int:
    """The first vertex in both sets, if it comes before `bound`; otherwise -1."""
    for word in range((bound + 63) >> 6):
        if a[word] & b[word]:
            vertex = 64 * word + _lowest_bit(a[word] & b[word])
            return vertex if vertex < bound else -1
    return -1


@kernel
def _take_last(vertices: Array) -> int:
    for word in range(len(vertices) - 1, -1, -1):
        if vertices[word]:
            bit = highest_bit(vertices[word])
            vertices[word] ^= np.uint64(1) << np.uint64(bit)
            return 64 * word + bit
    return -1
