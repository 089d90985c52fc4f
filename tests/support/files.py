"""A small file of each kind that bigraded reads, with Betti numbers worked out by hand."""

import bigraded as bg

# Three points on a line, at 0, 0.5 and 2, with the function values 0.001, 1.5 and 0.001. The outer two are
# joined at distance 2, or through the middle one at 1.5. The middle one joins the first at 0.5.
FUNCTION_RIPS = [{(0.001, 0): 2, (1.5, 0): 1}, {(1.5, 0.5): 1, (1.5, 1.5): 1, (0.001, 2): 1}, {(1.5, 2): 1}]

# One vertex is born at (0.001, 0.5) and another at (0.5, 0.001). Their edge is born twice.
TWO_VERTICES = [{(0.001, 0.5): 1, (0.5, 0.001): 1}, {(0.5, 2): 1, (1.5, 0.5): 1}, {(1.5, 2): 1}]

# Two points 0.5 apart: both are there with degree 0, and make one component with degree 1 from 0.5 on.
DEGREE_RIPS = [{(0, 0): 2, (1, 0.5): 1}, {(0, 0.5): 2}, {}]

_BODY = "0.5 2 ; 0 1\n1.5 0.5 ; 0 1\n0.001 0.5 ;\n0.5 0.001 ;\n"
_SIMPLICES = "4 ; 0.001 0.5\n7 ; 0.5 0.001\n7 4 ; 0.5 2 1.5 0.5\n"
_VALUES = "0.001 1.5 0.001\n"

SAMPLES = {
    "scc": ("scc2020\n2\n2 2 0\n" + _BODY, TWO_VERTICES),
    "multi-critical scc": ("scc2020\n2\n1 2 0\n0.5 2 1.5 0.5 ; 0 1\n0.001 0.5 ;\n0.5 0.001 ;\n", TWO_VERTICES),
    "firep": ("--datatype firep\n--xlabel Größe\n2 2 0\n" + _BODY, TWO_VERTICES),
    "old firep": ("firep\nGröße\ny\n2 2 0\n" + _BODY, TWO_VERTICES),
    "bifiltration": ("--datatype bifiltration\n" + _SIMPLICES, TWO_VERTICES),
    "old bifiltration": ("bifiltration\nGröße\ny\n" + _SIMPLICES, TWO_VERTICES),
    "points": ("0.001 1.5\n0.001 2\n", DEGREE_RIPS),
    "old points": ("points\n2\n9\nno function\n0.001 1.5\n0.001 2\n", DEGREE_RIPS),
    "metric": ("--datatype metric\n0 0.5\n0.5 0\n", DEGREE_RIPS),
    "old metric": ("metric\nno function\n2\ndistance\n9\n0.5\n", DEGREE_RIPS),
    "points_fn": ("--datatype points_fn\n--maxdist 2.5\n" + _VALUES + "0 3\n0.5 3\n2 3\n", FUNCTION_RIPS),
    "old points_fn": ("points\n1\n2.5\nGröße\n0 0.001\n0.5 1.5\n2 0.001\n", FUNCTION_RIPS),
    "metric_fn": ("--datatype metric_fn\n" + _VALUES + "0 0.5 2\n0.5 0 1.5\n2 1.5 0\n", FUNCTION_RIPS),
    "upper triangle": ("--datatype metric_fn\n" + _VALUES + "0.5 2\n1.5\n", FUNCTION_RIPS),
    "lower triangle": ("--datatype metric_fn\n" + _VALUES + "0.5\n2 1.5\n", FUNCTION_RIPS),
    "old metric_fn": ("metric\nGröße\n" + _VALUES + "distance\n2.5\n0.5 2\n1.5\n", FUNCTION_RIPS),
}


def saved(folder, content, name="input.txt"):
    path = folder / name
    path.write_bytes(content.encode() if isinstance(content, str) else content)
    return path


def tables(path, **flags):
    return list(bg.betti_numbers(bg.read(path, **flags)))
