"""`elastic STUB -AMPL`: the protocol by which AMPL, Pyomo and JuMP call a solver."""

import os
import re
import sys
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from importlib.metadata import version
from pathlib import Path

from elastic.console import in_ascii
from elastic.errors import InputError
from elastic.files import read_input, require_writable
from elastic.modelling import NL_BYTES
from elastic.modelling.files import beside, read_nl
from elastic.modelling.nl import protocol
from elastic.modelling.nl.duals import Duals, duals
from elastic.modelling.nl.reading import NlFile
from elastic.result import Result
from elastic.solving import stream
from elastic.status import Status
from elastic.storage.atomic import write_atomically

FLAG, LIST_FLAG = "-AMPL", "-="

_REAL_ON_VARIABLES = 4  # the kind of a suffix
_PYOMO_ADVICE = (
    "Pyomo's interface asl:elastic can change a pair whose variable has bounds of its own, and leaves no "
    'trace of that. Use "import elastic" and SolverFactory("elastic"), or elastic.from_pyomo.'
)


@dataclass(frozen=True)
class _Answer:
    code: int
    message: list[str]
    primals: Sequence[float] = ()
    duals: Duals | None = None


def list_options() -> int:
    width = max(map(len, protocol.KEYS))
    for key, (_, meaning) in sorted(protocol.KEYS.items()):
        print(f"{key:<{width}}  {meaning}")
    return 0


def run(arguments: Sequence[str]) -> int:
    """Whatever becomes of the model goes into STUB.sol, with exit code 0, or the caller would not read it."""
    stub, *words = [word for word in arguments if word != FLAG] or [""]
    if not stub:
        raise InputError(f"The call is “elastic STUB {FLAG} [key=value …]”, where STUB.nl holds the model.")
    path = Path(stub if stub.endswith(".nl") else f"{stub}.nl")
    settings = protocol.read_settings(os.environ.get("elastic_options", ""))  # noqa: SIM112
    options, talkative = protocol.options_from(settings | protocol.read_settings(" ".join(words)))
    data, sol = read_input(path, NL_BYTES), path.with_suffix(".sol")
    own = not sol.is_symlink()  # STUB.sol is this call's to replace, even if it was read as a point
    require_writable(sol, even_if_read=own)
    try:
        file = read_nl(data, path.stem, beside(path, ".col"), beside(path, ".row"))
    except InputError as error:
        print(f"elastic: {error}", file=sys.stderr)
        answer = _Answer(protocol.FAILURE, [f"The model was refused. {error}"])
    else:
        for event in stream(file.problem, options):
            if isinstance(event, Result):
                answer = _answer(file, event)
            elif talkative:
                print(f"{event.label}: {event.sentence}", flush=True)
    write_atomically(sol, _sol(data, answer).encode("ascii"), even_if_read=own)
    return 0


def _answer(file: NlFile, result: Result) -> _Answer:
    code, message = protocol.result_code(result), protocol.message(result)
    if file.has_pyomos_pairs:
        message.insert(1, _PYOMO_ADVICE)
        if result.status is Status.SOLVED and file.has_unusual_limits:
            code = protocol.DOUBTFUL  # with which Pyomo shows the message as a warning
    if result.point is None:
        return _Answer(code, message)
    return _Answer(code, message, [*result.variables.values()], duals(file, result))


def _sol(nl: bytes, answer: _Answer) -> str:
    """It repeats the options of the .nl file's first line, and the sizes of its second."""
    first, second, *_ = [line.partition(b"#")[0].decode("latin-1") for line in nl.split(b"\n", 2)[:2]] + [""]
    variables, rows, *_ = [*re.findall(r"[0-9]+", second), "0", "0"]
    count, *given = re.findall(r"[0-9][-+.0-9eE]*", first) or ["0"]
    options, tolerance = ["3", "1", "1", "0"], []
    if count in list("123456789") and len(given) >= int(count):
        options = [count, *given[: int(count)]]
        if options[2:3] == ["3"] and (tolerance := given[int(count) :][:1]):
            options[0] = str(int(count) + 2)
    heading, *rest = (" ".join(in_ascii(line).split()) for line in answer.message)
    of_rows = answer.duals.rows.tolist() if answer.duals else []
    lines = [f"elastic {version('elastic-mpcc')}: {heading}", *filter(None, rest), "", "Options", *options]
    lines += [rows, str(len(of_rows)), variables, str(len(answer.primals)), *tolerance]
    lines += [*map(repr, of_rows), *map(repr, answer.primals), f"objno 0 {answer.code}"]
    return "\n".join([*lines, *(_suffixes(answer.duals) if answer.duals else ()), ""])


def _suffixes(found: Duals) -> Iterator[str]:
    """Newer versions of JuMP take the duals of bounds under the first two names, and older under Ipopt's."""
    for name, values in [
        *(("lower_bound_duals", found.lower), ("upper_bound_duals", found.upper)),
        *(("ipopt_zL_out", found.lower), ("ipopt_zU_out", found.upper)),
    ]:
        if entries := [f"{k} {value!r}" for k, value in enumerate(values.tolist()) if value]:
            yield from (f"suffix {_REAL_ON_VARIABLES} {len(entries)} {len(name) + 1} 0 0", name, *entries)
