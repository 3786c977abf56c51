"""Reads the public collections: MacMPEC as .nl, MPECLib in GAMS's scalar format, and NOSBENCH as JSON."""

import csv
import json
import math
import re
from collections import defaultdict
from pathlib import Path

import casadi
import numpy as np

import elastic

_LIMITS = {"E": "= 0", "G": ">= 0", "L": "<= 0"}


def best_values(folder: Path) -> dict[Path, str]:
    """Each problem's file, with its best known objective, "infeasible", or "" where none is known.

    best.csv has the columns `name` and `best` for .nl files, or else `file`, `published` and `found`.
    """
    rows = list(csv.DictReader((folder / "best.csv").read_text().splitlines()))
    if rows and "name" in rows[0]:
        return {folder / f"{row['name']}.nl": row["best"] for row in rows}
    return {
        folder / row["file"]: min(filter(None, [row["published"], row["found"]]), key=float, default="")
        for row in rows
    }


def read(path: Path) -> elastic.Problem:
    if path.suffix == ".gms":
        return elastic.parse(_as_text(path.read_text()), path.stem)
    return _from_nosbench(path) if path.suffix == ".json" else elastic.load(path)


def _from_nosbench(path: Path) -> elastic.Problem:
    stored = json.loads(path.read_text())
    numbers = {key: np.ravel(stored[key]).astype(float) for key in ("w0", "p0", "lbw", "ubw", "lbg", "ubg")}
    w = casadi.SX.sym("w", numbers["w0"].size)
    f, g, left, right = (
        casadi.densify(casadi.Function.deserialize(stored[f"{name}_fun"])(w, numbers["p0"]))
        for name in ("augmented_objective", "g", "G", "H")
    )
    sides = {side.name() for side in casadi.vertsplit(casadi.vertcat(left, right)) if side.is_symbolic()}
    repeated = np.array([entry.name() in sides for entry in casadi.vertsplit(w)]) & (numbers["lbw"] <= 0)
    return elastic.from_casadi(
        w,
        minimize=f,
        lower=np.where(repeated, -math.inf, numbers["lbw"]),
        upper=numbers["ubw"],
        constraints=[(numbers["lbg"], g, numbers["ubg"])],
        pairs=[(left, right)],
        start=numbers["w0"],
    )


def _as_text(gams: str) -> str:
    """In GAMS, the bounds of a paired variable say what the pair means, and its row's =G= or =L= does not."""
    code = " ".join(line for line in gams.splitlines() if not line.startswith(("*", "$")))
    declared, *statements = map(str.strip, code.split(";"))
    known = {name: defaultdict(float, lo=-math.inf, up=math.inf) for name in re.findall(r"\w+", declared)[1:]}
    rows, listed = {}, []
    for statement in statements:
        if statement.startswith("Positive"):
            for name in re.findall(r"x\d+", statement):
                known[name]["lo"] = 0.0
        elif row := re.fullmatch(r"(e\d+)\.\.(.*)=(\w)=(.*)", statement):
            rows[row[1]] = _with_powers(f"{row[2]} - ({row[4]})"), row[3]
        elif value := re.fullmatch(r"(\w+)\.(lo|up|l|fx) *=(.*)", statement):
            known[value[1]].update(
                dict.fromkeys(("lo", "up", "l") if value[2] == "fx" else [value[2]], float(value[3]))
            )
        elif statement.startswith("Model"):
            listed = re.findall(r"(e\d+)\.?(\w*)", statement)

    lines, paired = ["minimize goal: objvar"], {name for _, name in listed}
    for label, name in listed:
        body, kind = rows[label]
        lower, upper = (known[name]["lo"], known[name]["up"]) if name else (0.0, 0.0)
        if not name or (lower, upper) == (-math.inf, math.inf):
            lines += [f"s.t. {label}: {body} {_LIMITS['E' if name else kind]}"] * (bool(name) or kind != "N")
        elif lower == upper:
            paired.remove(name)
        elif math.isinf(upper) or math.isinf(lower):
            side, sign = (f"{name} >= {lower}", ">=") if math.isinf(upper) else (f"{name} <= {upper}", "<=")
            lines.append(f"s.t. {label}: {side} complements {body} {sign} 0")
        else:
            lines.append(f"s.t. {label}: {lower} <= {name} <= {upper} complements {body}")
    for name, facts in reversed(known.items()):
        ends = {">=": facts["lo"], "<=": facts["up"]} if name not in paired else {}
        bounds = "".join(f"{sign} {end}, " for sign, end in ends.items() if math.isfinite(end))
        lines.insert(0, f"var {name} {bounds}:= {facts['l']}")
    return ";\n".join(lines) + ";"


def _with_powers(expression: str) -> str:
    """sqr(a) and POWER(a, b) with the operator ^, the last one first."""
    while calls := list(re.finditer(r"(sqr|POWER)\(", expression)):
        call, depth = calls[-1], 1
        for end in range(call.end(), len(expression)):
            if not (depth := depth + (expression[end] == "(") - (expression[end] == ")")):
                break
        base, _, power = expression[call.end() : end].partition(",")
        expression = f"{expression[: call.start()]}(({base})^({power or 2})){expression[end + 1 :]}"
    return expression.replace("**", "^")
