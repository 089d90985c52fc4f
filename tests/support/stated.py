"""An answer as plain lists of whole numbers, and every form in which someone might hand it in.

Nothing here uses the product's writers, so a number that a reader drops is still in the form.
"""

import json
from itertools import product

import numpy as np

import bigraded as bg
from bigraded.core.grades import Axis, Grid
from bigraded.core.sparse import SparseColumns

LINES = [(0, 3), (90, -4), (45, 0)]


def stated(rep):
    """A column is [x, y, [[row, coefficient], ...]]."""

    def grades(array):
        return array.astype(int).tolist()

    def columns(matrix):
        pairs = zip(grades(matrix.column_grades), matrix.to_columns(), strict=True)
        return [[*grade, [list(entry) for entry in column.items()]] for grade, column in pairs]

    result = bg.minimal_resolution(rep, cycles=True)
    xs, ys = (axis.values.astype(int).tolist() for axis in rep.grid.axes)
    return {
        "field": rep.field.characteristic,
        "reverse": [int(axis.reversed) for axis in rep.grid.axes],
        "generators": grades(result.presentation.matrix.row_grades),
        "relations": columns(result.presentation.matrix),
        "syzygies": columns(result.syzygies),
        "cycles": columns(result.presentation.cycles),
        "basis": grades(rep.f.row_grades),
        "betti": [[[int(x), int(y), n] for (x, y), n in table.items()] for table in result.betti],
        "dimensions": [[bg.rank_invariant(result, (x, y), (x, y)) for y in ys] for x in xs],
        "bars": [[list(bar) for bar in barcode.bars] for barcode in bg.barcodes(result, LINES)],
    }


def on_grid(rep, said):
    """A grid with every value that a changed answer may have, and the ranks of some grades on it."""
    axes = [Axis(np.arange(-2.0, 12)[:: -1 if reverse else 1], bool(reverse)) for reverse in said["reverse"]]
    places = [{value: rank for rank, value in enumerate(axis.values)} for axis in axes]
    return Grid(*axes), lambda rows: np.array([[places[0][r[0]], places[1][r[1]]] for r in rows], int).reshape(-1, 2)


def matrix(rep, said, part):
    rows = said[{"relations": "generators", "syzygies": "relations", "cycles": "basis"}[part]]
    grid, ranks = on_grid(rep, said)
    entries = np.array([entry for column in said[part] for entry in column[2]], int).reshape(-1, 2)
    starts = np.cumsum([0, *(len(column[2]) for column in said[part])])
    columns = SparseColumns(starts, entries[:, 0].astype(np.int32), entries[:, 1])
    return bg.GradedMatrix(columns, ranks(rows), ranks(said[part]), grid, bg.Field.of(said["field"]))


def betti(rep, said):
    grid, ranks = on_grid(rep, said)
    tables = (np.repeat(ranks(table), [row[2] for row in table], axis=0) for table in said["betti"])
    return bg.BettiNumbers(tuple(tables), grid, bg.Field.of(said["field"]))


def _note(said):
    return f"# bigraded format 1, field {said['field']}\n"


def _entries(column):
    return " ".join(f"{row}:{value}" for row, value in column[2])


def _scc(said, *parts):
    blocks = [*(said[part] for part in parts), [[*grade, []] for grade in said["generators"]]]
    flag = " ".join(str(k) for k, reverse in enumerate(said["reverse"], 1) if reverse)
    lines = "".join(f"{c[0]} {c[1]} ; {_entries(c)}\n" for block in blocks for c in block)
    return f"scc2020\n2\n{' '.join(str(len(b)) for b in blocks)} 0\n" + f"--reverse {flag}\n" * bool(flag) + lines


def _sum(rep, said):
    """Its second summand is zero, and lists no syzygies."""
    nothing = said | {"relations": [], "generators": []}
    return f"scc2020sum\n2\n{_scc(said, 'syzygies', 'relations')}{_scc(nothing, 'relations')}"


def _firep(rep, said):
    labels = "".join(f"{'[-] ' * reverse}label\n" for reverse in said["reverse"])
    lines = _scc(said | {"reverse": [0, 0]}, "relations").removeprefix("scc2020\n2\n")
    return f"firep\n{labels}{lines}{_note(said)}"


def _grades_and_dimensions(rep, said):
    return zip(product(*(a.values.tolist() for a in rep.grid.axes)), np.ravel(said["dimensions"]), strict=True)


def _rivet(rep, said, is_table):
    grid, ranks = on_grid(rep, said)
    text = "".join(
        f"{k}-grades\n" + "\n".join(map(str, a.ascending)) + "\n\n" for k, a in zip("xy", grid.axes, strict=True)
    )
    if not is_table:
        text += "MINIMAL PRESENTATION:\n"
        for name, rows in (("Row", said["generators"]), ("Column", said["relations"])):
            listed = "".join(f"({i},{j}) " for i, j in ranks(rows))
            text += f"Number of {name.lower()}s:{len(rows)}\n{name} bigrades:\n| {listed}|\n"
        return text + "".join(f"{_entries(column)}\n" for column in said["relations"]) + _note(said)
    reached = rep.grid.reached(np.array(list(product(grid.x.values, grid.y.values))))
    dimensions = np.pad(said["dimensions"], (1, 0))[*reached.T].reshape(grid.shape)
    text += "Dimensions > 0:\n" + "".join(f"({i}, {j}, {dimensions[i, j]})\n" for i, j in np.argwhere(dimensions))
    text += "Betti numbers:\n"
    for index, table in enumerate(said["betti"]):
        text += f"xi_{index}:\n" + "".join(
            f"({i}, {j}, {r[2]})\n" for (i, j), r in zip(ranks(table), table, strict=True)
        )
    return text + _note(said)


def _json(rep, said):
    hilbert = {"x": rep.grid.x.values.tolist(), "y": rep.grid.y.values.tolist(), "dimensions": said["dimensions"]}
    axes = [{"label": "", "reversed": reverse} for reverse in said["reverse"]]
    content = {"field": str(said["field"]), "axes": axes, "betti": said["betti"], "hilbert": hilbert}
    return json.dumps({"format": "bigraded-betti", "version": 1, **content})


def _csv(rep, said):
    rows = [[x, y, *(n * (k == i) for k in range(3)), ""] for i, table in enumerate(said["betti"]) for x, y, n in table]
    rows += [[x, y, 0, 0, 0, dimension] for (x, y), dimension in _grades_and_dimensions(rep, said)]
    lines = (",".join(map(str, [*row, said["field"], *said["reverse"], 1])) + "\n" for row in rows)
    return "x,y,beta_0,beta_1,beta_2,dimension,field,xreverse,yreverse,version\n" + "".join(lines)


def _cycles(rep, said):
    cycles = [{"grade": column[:2], "chain": column[2]} for column in said["cycles"]]
    document = {"format": "bigraded-cycles", "version": 1, "field": str(said["field"]), "cycles": cycles}
    return {"presentation": _scc(said, "relations"), "cycles": json.dumps(document)}


def _barcodes_text(rep, said):
    listed = (", ".join(f"{birth:g} {death:g} x{n}" for birth, death, n in bars) for bars in said["bars"])
    return "".join(f"{angle} {offset}: {bars}\n" for (angle, offset), bars in zip(LINES, listed, strict=True))


def _resolution(rep, said):
    presentation = bg.Presentation(matrix(rep, said, "relations"), matrix(rep, said, "cycles"))
    return bg.Resolution(presentation, matrix(rep, said, "syzygies"))


class Slicer:
    """What `check` reads of a minimal Slicer."""

    __module__ = "multipers.slicer"
    minpres_degree, num_parameters, is_squeezed, dtype = 0, 2, False, np.float32

    def __init__(self, rep, said):
        blocks = [[[*grade, []] for grade in said["generators"]], said["relations"], said["syzygies"]]
        cells = [(dimension, column) for dimension, block in enumerate(blocks) for column in block]
        firsts, signs = [0, 0, len(blocks[0])], np.where(said["reverse"], -1, 1)
        self.get_dimensions = lambda: [dimension for dimension, _ in cells]
        self.get_boundaries = lambda: [[firsts[d] + row for row, value in c[2] if value % 2] for d, c in cells]
        self.get_filtrations = lambda: [np.float32(signs * column[:2]) for _, column in cells]


PRESENTATION, SETTING = ("generators", "relations"), ("field", "reverse")

# The parts that each form states, and how it is made. Text is a file's, and a dict has that of several files.
FORMS = {
    "scc2020": ((*SETTING, *PRESENTATION), lambda rep, said: _scc(said, "relations") + _note(said)),
    "resolution": ((*PRESENTATION, "syzygies"), lambda rep, said: _scc(said, "syzygies", "relations")),
    "sum": (("reverse", *PRESENTATION, "syzygies"), _sum),
    "firep": ((*SETTING, *PRESENTATION), _firep),
    "file of cycles": (("field", *PRESENTATION, "cycles"), _cycles),
    "RIVET's presentation": (("field", *PRESENTATION), lambda rep, said: _rivet(rep, said, False)),
    "RIVET's table": (("field", "betti", "dimensions"), lambda rep, said: _rivet(rep, said, True)),
    "RIVET's barcodes": (("bars",), _barcodes_text),
    "JSON": ((*SETTING, "betti", "dimensions"), _json),
    "CSV": ((*SETTING, "betti", "dimensions"), _csv),
    "Resolution": ((*SETTING, *PRESENTATION, "syzygies", "cycles", "basis"), _resolution),
    "BettiNumbers": ((*SETTING, "betti"), betti),
    "Barcodes": (
        ("bars",),
        lambda rep, said: [bg.Barcode(*line, bars) for line, bars in zip(LINES, said["bars"], strict=True)],
    ),
    "Slicer": ((*PRESENTATION, "syzygies"), Slicer),
    "list": ((*PRESENTATION, "betti"), lambda rep, said: [matrix(rep, said, "relations"), betti(rep, said)]),
}
