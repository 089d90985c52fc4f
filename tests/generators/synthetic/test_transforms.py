from collections import Counter

import numpy as np
import pytest

import bigraded as bg
from bigraded import generate
from bigraded.generators.synthetic import transforms

LINES = [(30, -1), (45, 0), (60, 1)]


@pytest.fixture(params=[2, 3, 2**31 - 1, 2**89 - 1, "Q"])
def reps(request):
    field = request.param
    return [
        *(generate.random_firep(field=field, seed=seed) for seed in range(3)),
        generate.random_complex(6, births=2, field=field),
        generate.random_firep((0, 0, 0), field=field),
    ]


@pytest.fixture
def rng():
    return np.random.default_rng(0)


def test_swapping_the_axes(reps):
    for rep in [*reps, generate.annulus(12)]:
        swapped = transforms.swap_axes(rep)
        expected = [{(y, x): count for (x, y), count in table.items()} for table in bg.betti_numbers(rep)]
        assert list(bg.betti_numbers(swapped)) == expected
        assert transforms.swap_axes(swapped) == rep


def test_regrading(reps, rng):
    for rep in [*reps, generate.annulus(12)]:
        moved, to_x, to_y = transforms.regrade(rep, rng)
        assert all((np.diff(v) > 0).all() for v in (to_x, to_y, moved.grid.x.ascending, moved.grid.y.ascending))
        for before, after in zip(bg.betti_numbers(rep).ranks, bg.betti_numbers(moved).ranks, strict=True):
            assert after.tolist() == [[to_x[i], to_y[j]] for i, j in before]


@pytest.mark.parametrize(
    "change",
    [transforms.permute, transforms.change_bases, lambda rep, rng: transforms.add_trivial_summands(rep, 12, rng)],
    ids=["permute", "change_bases", "add_trivial_summands"],
)
def test_the_module_stays_and_the_matrices_change(change, reps, rng):
    for rep in reps:
        changed = change(rep, rng)
        assert changed.grid == rep.grid
        assert bg.betti_numbers(changed) == bg.betti_numbers(rep)
        assert bg.barcodes(changed, LINES) == bg.barcodes(rep, LINES)
        assert not any(rep.sizes) or (changed.f != rep.f and changed.g != rep.g)


def test_direct_sums_add_betti_numbers(reps, rng):
    for a, b in zip(reps, reps[::-1], strict=True):
        b = transforms.regrade(b, rng)[0]
        tables = zip(bg.betti_numbers(a), bg.betti_numbers(b), strict=True)
        assert list(bg.betti_numbers(transforms.direct_sum(a, b))) == [Counter(s) + Counter(t) for s, t in tables]


def test_direct_sums_need_one_field_and_one_direction():
    with pytest.raises(bg.InputError, match="GF"):
        transforms.direct_sum(generate.mesh(2), generate.mesh(2, field=3))
    with pytest.raises(bg.InputError, match="descends"):
        transforms.direct_sum(generate.mesh(2), generate.annulus(5))


def test_permuting_keeps_the_signs_and_the_simplices(rng):
    rep = generate.random_complex(torsion="moore-3")
    permuted = transforms.permute(rep, rng)
    assert bg.betti_numbers(permuted, 3) == bg.betti_numbers(rep, 3) != bg.betti_numbers(rep)
    labelled = [sorted(np.hstack([r.simplices, r.g.column_ranks]).tolist()) for r in (rep, permuted)]
    assert labelled[0] == labelled[1]


def test_a_shuffled_image_keeps_its_cubes():
    ring = np.pad([[1.0]], 1)
    rep = bg.cubical(ring, ring, degree=1)
    plain, shuffled = (
        bg.minimal_presentation(r, cycles=True).generators for r in (rep, bg.generate.shuffled(rep, seed=1))
    )
    assert shuffled[0].cubes == plain[0].cubes != {}
