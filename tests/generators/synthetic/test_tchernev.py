import math
import pickle

import pytest

import bigraded as bg
from bigraded.generate import tchernev, tchernev_size
from bigraded.generators.synthetic import tchernev as construction


def size(rep):
    basis = bg.groebner_basis(rep.f)
    return basis.shape[1], basis.terms


@pytest.mark.parametrize("field", [2, 3, 2**31 - 1, 2**89 - 1, "Q"])
@pytest.mark.parametrize(("rows", "columns"), [(1, 1), (5, 6), (9, 3), (40, 110)])
def test_the_entries_are_binomial_coefficients(field, rows, columns):
    f = tchernev(rows, columns, field=field).f
    binomials = [[math.comb(j, rows - 1 - i) for j in range(columns)] for i in range(rows)]
    assert f.to_dense().tolist() == [list(map(f.field.element, row)) for row in binomials]
    assert construction.entry_bits(rows, columns) == pytest.approx(math.log2(max(map(max, binomials))))
    assert f.column_grades.tolist() == [[columns - j, j + 1] for j in range(columns)]
    assert f.row_grades.tolist() == [[1, 1]] * rows


def test_the_printed_block_is_the_papers():
    v1, v2, v3 = [1, 0, 1, 0, 1], [0, 1, 0, 1, 0], [1, 0, 0, 1, 0]
    assert tchernev(5, 6, dense="printed", field=3).f.to_dense()[:5].T.tolist() == [v1, v2, v3, v1, v2, v3]


@pytest.mark.parametrize("field", [2, 3, 5, "Q"])
def test_the_closed_form(field):
    for rows in range(1, 8):
        for columns in range(1, 8):
            assert size(tchernev(rows, columns, field=field))[0] == tchernev_size(rows, columns)
            extra = size(tchernev(rows, columns, dense=True, field=field))[0] - tchernev_size(rows, columns)
            assert extra == 0 if columns <= rows else extra >= 0


@pytest.mark.parametrize(
    ("dense", "field", "terms"),
    [(True, 2, [1884, 13808]), ("printed", 2, [1884, 13808]), (True, 3, [2570, 19612]), ("printed", 3, [1024, 5322])],
)
def test_the_known_numbers_of_terms(dense, field, terms):
    assert [size(tchernev(n, n, dense=dense, field=field))[1] for n in (16, 32)] == terms


@pytest.mark.parametrize("field", [2, 3, 5, 7, "Q"])
@pytest.mark.parametrize("variant", ["dense", "universal"])
def test_the_added_rows_stay_dense_in_every_characteristic(variant, field):
    n = 24
    basis = bg.groebner_basis(construction.tchernev(n, n, variant, bg.Field.of(field)).f)
    assert (basis.columns.rows < n).sum() >= n * tchernev_size(n, n) / 3


@pytest.mark.parametrize("dense", [False, True, "printed"])
def test_another_field_gets_its_own_matrix(dense):
    rep = pickle.loads(pickle.dumps(tchernev(7, 9, dense=dense)))
    for field in (3, "Q"):
        assert rep.over(field) == tchernev(7, 9, dense=dense, field=field)


def test_bad_sizes_are_refused():
    with pytest.raises(bg.InputError, match="rows"):
        tchernev(0, 3)
    with pytest.raises(bg.InputError, match="printed"):
        tchernev(3, 3, dense="very")
    with pytest.raises(bg.TooLargeError):
        tchernev(10**7, 10**7)
