"""Points as solvers, spreadsheets and people write them."""

import contextlib
import json
import pickle
import struct

import numpy as np
import pandas as pd
import pyomo.environ as pyo
import pyscipopt
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import elastic
from elastic.examining.point_files import POINT_BYTES, read_point, typed_point
from elastic.modelling import read_bytes
from tests.elastic.modelling.helpers import nl_file
from tests.references import solved

PROBLEM = read_bytes(nl_file("b, 3, 3, 3", variables=3, objectives=0), "p.nl", col=b"x[2]\nx[1]\nq[1,2]\n")
POINT = {"x[2]": 0.5, "x[1]": -1250.0, "q[1,2]": 3e-7}
SOL = "Ipopt 3.14: Optimal\n\nOptions\n3\n1\n1\n0\n2\n2\n3\n3\n7\n8\n0.5\n-1250\n3e-07\nobjno 0 0\n"


def binary_sol(order):
    options = b"Options" + struct.pack(f"{order}8i", 3, 1, 1, 0, 1, 1, 3, 3)
    values = struct.pack(f"{order}d", 7), struct.pack(f"{order}3d", *POINT.values())
    sized = [
        (struct.pack(f"{order}i", len(part)), part) for part in (b"binary", b"Done", b"", options, *values)
    ]
    return b"".join(size + part + size for size, part in sized)


FILES = [
    ("p.sol", SOL),
    ("p.sol", SOL.replace("\n", "\r\n") + "suffix 4 1 8 0 0\nipopt_z\n0 1\n"),
    ("p.sol", SOL.replace("3\n1\n1\n0\n2\n2\n3\n3\n", "5\n1\n3\n0\n2\n2\n3\n3\n1e-6\n")),
    ("p.txt", SOL),
    ("p.sol", binary_sol("<")),
    ("p.sol", binary_sol(">")),
    ("p.json", json.dumps(POINT)),
    ("p.json", json.dumps({"status": "solved", "variables": POINT}).encode("utf-16")),
    ("p.json", '{"x": [-1250, 0.5], "q": {"1,2": "3e-7"}}'),
    ("p.json", "[0.5, -1250, 3e-7]"),
    ("p.csv", 'name,value\nx[1],-1250\nx[2],0.5\n"q[1,2]",3e-7\n'),
    ("p.csv", "x[1], -1250\n\nx[2], 0.5\nq[1,2], 3e-7"),
    ("p.csv", "sep=;\r\nKnitro’s answer\r\nx[1];-1250;\r\nx[2];0,5;\r\nq[1,2];3,0E-07;\r\n".encode("cp1252")),
    ("p.csv", ",name,lower,value\n0,x[1],-9,-1250\n1,x[2],0,0.5\n2,q[1,2],,3e-7\n"),
    ("p.csv", "\ufeffx[2]\tx[1]\tq[1,2]\n0.5\t−1250\t3D-7\n"),
    ("p.csv", ",x[2],x[1],q[1,2],remark\n0,0.5,-1250,3e-7,checked\n"),
    ("p.csv", "0.5\n-1250\n3e-7\n"),
    ("p.txt", "x[1]   -1250\nx[2]     0.5\nq[1,2]  3e-7\n"),
    ("p.txt", "x[1] = -1250\nx[2] = 1/2\nq[1,2] = 3e-7\n"),
    ("p.sol", "# Solution for model m\n# Objective value = 3\nx[1] -1250\nx[2] 0.5\nq[1,2] 3e-07\n"),
    ("p.txt", "solution status: optimal\nobjective value: 3\nx(1) -1250 (obj:1)\nx(2) 0.5\nq(1,2) 3e-7\n"),
    ("p.json", '{"status": "optimal", "seconds": 2, "x": [[-1250], [0.5]], "q": [[3e-7]]}'),
    ("p.json", '{"note": "checked", "x": {"1": -1250, "2": 0.5}, "q": {"1": {"2": 3e-7}}}'),
    ("p.json", '{"status": 0, "solution": [[0.5], [-1250], [3e-7]]}'),
    ("p.txt", "[ 5.00e-01 -1.25e+03\n  3.00e-07]"),
]


def encoded(content):
    return content.encode() if isinstance(content, str) else content


@pytest.mark.parametrize(("name", "content"), FILES, ids=range(len(FILES)))
def test_every_form_gives_the_same_point(name, content):
    assert read_point(PROBLEM, encoded(content), name) == POINT


@pytest.mark.parametrize(
    ("name", "content", "cause"),
    [
        ("p.csv", "", "empty"),
        ("p.csv", "x[1],0,5\nx[2],1,5\nq[1,2],2", "decimal mark"),
        ("p.csv", "x[1];1,250\nx[2];1\nq[1,2];2", "decimal or thousands"),
        ("p.csv", "x[1];1.250\nx[2];0,5\nq[1,2];2", "decimal or thousands"),
        ("p.csv", "x[1],1\nx[1],2", "twice"),
        ("p.csv", "x[1],1\nx[2],nan", "Line 2: the value of x"),
        ("p.csv", "x[1],1\nx[2],=1+1", "not a number"),
        ("p.csv", "x[1],x[2]\n1,2\n3,4", "one row of values must follow, not 2"),
        ("p.csv", "a,1\nb,2", "names none of the problem's variables"),
        ("p.csv", "1\n2", "2 values, but the problem has 3"),
        ("p.xlsx", b"PK\x03\x04", "workbook"),
        ("p.json", '{"x[1]": 1, "x[1]": 2}', "twice"),
        ("p.json", '{"x[1]": NaN}', "finite number"),
        ("p.json", '{"x[1]": true}', "finite number"),
        ("p.json", '{"x": [1]}', "1 values for x, which has 2"),
        ("p.json", '{"x[1]": 1,}', "Line 1, column"),
        ("p.json", "[" * 100_000, "nested too deeply"),
        ("p.sol", SOL[:-18], "ends too early"),
        ("p.sol", SOL.replace("3\n3\n7", "3\n0\n7"), "no values"),
        ("p.sol", "objective value: 3\nx[1] 1\nz 1", "no variable z"),
        ("p.sol", "solution status: infeasible\nno solution available", "found no solution"),
        ("p.sol", "Ipopt 3.14: Optimal\n", "a name and a finite number"),
        ("p.csv", ",0\n0,\n1,\n2,", "Line 2: “” is not a finite number"),
        ("p.csv", "# Q[1,2] X[1] X[2]\n1 2 3", "looks like a heading"),
        ("p.csv", "a,b,c\n1,2,3", "names none"),
        ("p.csv", "0,5\n1,25\n2,5", "decimal comma"),
        ("p.json", '{"x[1]": 1, "x[ 1 ]": 2}', "twice"),
        ("p.sol", binary_sol("<")[:-2], "ends too early"),
    ],
    ids=lambda value: str(value)[:24],
)
def test_a_faulty_file_is_refused_with_its_cause(name, content, cause):
    with pytest.raises(elastic.InputError, match=cause):
        read_point(PROBLEM, encoded(content), name)


def test_a_file_past_the_limit_is_refused():
    with pytest.raises(elastic.InputError, match="limit"):
        read_point(PROBLEM, bytes(POINT_BYTES + 1), "p.csv")


def test_a_misspelt_name_is_not_dropped():
    with pytest.raises(elastic.InputError, match="no variable z"):
        elastic.certify(PROBLEM, read_point(PROBLEM, b"x[1],1\nx[2],1\nq[1,2],1\nz,4", "p.csv"))


def test_a_sol_file_for_a_text_model_takes_its_order_from_the_col_file_or_says_what_it_assumed(tmp_path):
    problem = elastic.parse("var a, b, c")
    (tmp_path / "p.sol").write_text(SOL)
    assumed = pickle.loads(pickle.dumps(elastic.load_point(problem, tmp_path / "p.sol")))
    assert assumed["a"] == 0.5 and "in the order a, b, c" in assumed.notes[0]
    (tmp_path / "p.col").write_text("c\nb\na\n")
    named = elastic.load_point(problem, tmp_path / "p.sol")
    assert (named["c"], named.notes) == (0.5, ())


VALUES, NAMES = list(POINT.values()), list(POINT)


@pytest.mark.parametrize(
    "write",
    [
        lambda path: np.savetxt(path, VALUES),
        lambda path: np.savetxt(path, VALUES, header="the answer", footer="done"),
        lambda path: np.savetxt(path, [VALUES], delimiter=","),
        lambda path: np.savetxt(path, [VALUES[::-1]], delimiter=",", header=",".join(NAMES[::-1])),
        lambda path: np.savetxt(path, [VALUES[::-1]], header=" ".join(NAMES[::-1]), comments=""),
        lambda path: pd.Series(POINT).to_csv(path),
        lambda path: pd.Series(POINT, name="best").to_csv(path, sep=";", decimal=","),
        lambda path: pd.Series(POINT).to_json(path),
        lambda path: pd.Series(VALUES).to_csv(path),
        lambda path: pd.Series(VALUES).to_csv(path, sep="\t"),
        lambda path: pd.Series(VALUES).to_json(path),
        lambda path: pd.Series(VALUES).to_csv(path, index=False),
        lambda path: pd.Series(VALUES).to_csv(path, header=False),
        lambda path: pd.Series(VALUES, name="best").to_csv(path),
        lambda path: pd.Series(VALUES, name="best").to_csv(path, index=False),
        lambda path: path.write_text(str(pd.Series(POINT))),
        lambda path: path.write_text(str(pd.Series(VALUES))),
    ],
)
def test_what_numpy_and_pandas_write(write, tmp_path):
    write(tmp_path / "point.txt")
    assert elastic.load_point(PROBLEM, tmp_path / "point.txt") == POINT


def test_a_series_that_is_named_like_a_variable(tmp_path):
    pd.Series([3.0, 4.0], name="x").to_csv(tmp_path / "p.csv")
    assert elastic.load_point(elastic.parse("var x, y"), tmp_path / "p.csv") == {"x": 3, "y": 4}


@pytest.mark.parametrize(("solver_has_names", "we_have_names"), [(1, 1), (1, 0), (0, 1), (0, 0)])
def test_what_scip_writes(tmp_path, solver_has_names, we_have_names):
    m = pyo.ConcreteModel()
    m.y = pyo.Var(["north", "far south", "zero"], bounds=(0, 3))
    m.cost = pyo.Objective(expr=(m.y["north"] - 1) ** 2 - m.y["far south"] + m.y["zero"] + 4)
    m.write(str(tmp_path / "m.nl"), io_options={"symbolic_solver_labels": True})
    col = (tmp_path / "m.col").read_bytes()
    problem = read_bytes((tmp_path / "m.nl").read_bytes(), "m.nl", col=col if we_have_names else None)
    if not solver_has_names:
        (tmp_path / "m.col").unlink()
    scip = pyscipopt.Model()
    scip.hideOutput()
    scip.readProblem(str(tmp_path / "m.nl"))
    scip.optimize()
    scip.writeBestSol(str(tmp_path / "m.sol"))
    point = elastic.load_point(problem, tmp_path / "m.sol")
    assert problem.objective(problem.lift(point)) == pytest.approx(1, abs=1e-5)
    assert "taken to be 0" in point.notes[0]


@pytest.mark.parametrize(
    "content",
    [
        "y[north,1],1\ny[far south,1],2",
        "y('north', 1)\t1\ny[\"far south\",1.0]\t2",
        '{"y": {"(\'north\', 1)": 1, "far south": {"1": 2}}}',
        "y[north,1] = 1, y[far south,1] = 2",
    ],
)
def test_a_string_subscript_needs_no_quotes(content):
    problem = elastic.parse("var y {{'north', 'far south'}, 1..1};")
    assert read_point(problem, content.encode(), "p.txt") == {"y['north',1]": 1, "y['far south',1]": 2}


def test_nested_arrays_go_by_the_first_subscript_and_must_have_the_shape():
    problem = elastic.parse("var q {1..2, 0..2};")
    point = read_point(problem, b'{"q": [[10, 11, 12], [20, 21, 22]]}', "p.json")
    assert point == {f"q[{i},{j}]": 10 * i + j for i in (1, 2) for j in range(3)}
    with pytest.raises(elastic.InputError, match="shape"):
        read_point(problem, b'{"q": [[10, 20], [11, 21], [12, 22]]}', "p.json")


def test_a_col_file_suits_a_model_that_came_without_one_and_may_name_defined_variables():
    unnamed = read_bytes(nl_file("b, 3, 3, 3", variables=3, objectives=0), "p.nl")
    col = b"c\nb\na\ntotal\n"
    assert read_point(unnamed, SOL.encode(), "p.sol", col=col) == {"v0": 0.5, "v1": -1250, "v2": 3e-7}
    assert read_point(elastic.parse("var a, b, c"), SOL.encode(), "p.sol", col=col)["c"] == 0.5


def test_the_json_of_a_membranes_solve_is_a_point():
    result = solved("pr-1-8", "fast")
    point = read_point(result.problem, json.dumps(result.summary()).encode(), "answer.json")
    assert list(point.values()) == result.point.x.tolist()


@pytest.mark.parametrize(
    "text",
    [
        *("x[2]=1/2, x[1] = −1250; q[1,2]=3e-7", "[x[2]=1/2, x[1]=-1250, q[1, 2]=3e-7]", json.dumps(POINT)),
        *("(1/2, -1250, 3e-7)", "0.5; -1250; 3e-7", "[0.5, -1250, 3e-7]", "[0.5 -1250. 3e-7]"),
    ],
)
def test_a_typed_point(text):
    assert typed_point(PROBLEM, text) == POINT


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("x[1]=0,5", "not a comma"),
        ("x[1]=1/0", "not a number"),
        ("(1, 2)", "all 3 values"),
        ("", "name=value"),
    ],
)
def test_a_mistyped_point(text, cause):
    with pytest.raises(elastic.InputError, match=cause):
        typed_point(PROBLEM, text)


@pytest.mark.slow
@settings(max_examples=600)
@given(
    st.sampled_from(FILES),
    st.lists(
        st.tuples(
            st.integers(0, 120),
            st.integers(0, 6),
            st.binary(max_size=2)
            | st.sampled_from([*(bytes([c]) for c in b',;"\n[]{}=9-'), b"x[1]", b"1e999"]),
        ),
        min_size=1,
        max_size=4,
    ),
)
def test_a_damaged_file_gives_finite_numbers_or_a_clear_error(file, edits):
    name, data = file[0], encoded(file[1])
    for at, removed, inserted in edits:
        data = data[:at] + inserted + data[at + removed :]
    with contextlib.suppress(elastic.InputError):
        assert all(abs(value) < float("inf") for value in read_point(PROBLEM, data, name).values())
