"""Change any one stated number of a right answer, in any form. Unless it is still true, it is not proved."""

import copy
import math
from contextlib import suppress
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import bigraded as bg
from bigraded.core.grades import Axis, Grid
from bigraded.oracles.linear_algebra import GaloisOracle
from support import stated
from support.stated import FORMS


def module(seed, field, reverse):
    """One with a syzygy, on the values from 1."""
    for attempt in range(100 * seed, 100 * seed + 100):
        rep = bg.generate.random_firep((4, 3, 1), grid=4, seed=attempt, field=field)
        if bg.betti_numbers(rep).totals[2]:
            break
    sizes = zip(rep.grid.shape, reverse, strict=True)
    grid = Grid(*(Axis(np.arange(1.0, size + 1)[:: -1 if descends else 1], descends) for size, descends in sizes))
    return bg.FIRep(*(m.regraded(grid, *map(np.arange, grid.shape)) for m in (rep.f, rep.g)))


def places(part, path):
    if isinstance(part, list):
        return [place for k, item in enumerate(part) for place in places(item, (*path, k))]
    return [path]


def changed(said, path, step):
    said = holder = copy.deepcopy(said)
    for key in path[:-1]:
        holder = holder[key]
    old = holder[path[-1]]
    if path[0] in stated.SETTING:
        holder[path[-1]] = 1 - old if path[0] == "reverse" else 5
    else:
        holder[path[-1]] = 99 if old == math.inf else old + (step if old else 1)
    return said


def is_true(rep, said, right, parts):
    """Matrices and Betti numbers are put before galois directly, and the rest is compared with what is right."""
    if any(said[part] != right[part] for part in (*stated.SETTING, "basis", "dimensions", "bars")):
        return False
    grid, _ = stated.on_grid(rep, said)
    moves = [axis.ascending.searchsorted(own.ascending) for axis, own in zip(grid.axes, rep.grid.axes, strict=True)]
    claim = bg.Claim(betti=stated.betti(rep, said) if "betti" in parts else None)
    for part, name in (("relations", "presentation"), ("syzygies", "syzygies"), ("cycles", "cycles")):
        claim = replace(claim, **{name: stated.matrix(rep, said, part)}) if part in parts else claim
    finer = bg.FIRep(rep.f.regraded(grid, *moves), rep.g.regraded(grid, *moves))
    return GaloisOracle().judge(finer, claim, bg.Limits()).proved


def is_proved(rep, said, form, way, folder):
    with suppress(bg.InputError):
        made = FORMS[form][1](rep, said)
        given = made if isinstance(made, dict) else {"presentation": made}
        for name, text in given.items():
            if isinstance(text, str):
                given[name] = folder / name
                given[name].write_text(text)
        if way == "function" and len(given) == 1:
            given = {"program": lambda _, answer=given["presentation"]: answer}
        report = bg.check(rep, **given, oracles="certificate")
        assert report.oracles[-1].status != "error", report.oracles
        return report.proved
    return False


def require_truth(form, rep, way, choose, folder):
    right, parts = stated.stated(rep), FORMS[form][0]
    assert is_proved(rep, right, form, way, folder)
    for path, step in choose(
        [(path, step) for part in parts for path in places(right[part], (part,)) for step in (1, -1)]
    ):
        said = changed(right, path, step)
        assert not is_proved(rep, said, form, way, folder) or is_true(rep, said, right, parts), (path, step)


@pytest.mark.parametrize("form", FORMS)
@settings(max_examples=3)
@given(seed=st.integers(0, 99), reverse=st.tuples(st.booleans(), st.booleans()), data=st.data())
def test_some_changes(form, seed, reverse, data, tmp_path):
    rep = module(seed, 2 if form == "Slicer" else data.draw(st.sampled_from([2, 3])), reverse)
    way = data.draw(st.sampled_from(["given", "function"]))
    require_truth(form, rep, way, lambda changes: data.draw(st.permutations(changes))[:5], tmp_path)


@pytest.mark.slow
@pytest.mark.parametrize("form", FORMS)
def test_every_change(form, tmp_path):
    require_truth(form, module(1, 2 if form == "Slicer" else 3, (True, False)), "given", list, tmp_path)
