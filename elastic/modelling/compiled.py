"""A CasADi function that is cheap to call on NumPy arrays."""

import threading
from typing import Any

import casadi
import numpy as np
from numpy.typing import ArrayLike

from elastic.arrays import Floats


class Compiled:
    """Calls a function of one output through CasADi's buffers, and returns the output's nonzeros."""

    def __init__(self, function: casadi.Function) -> None:
        self._function = function
        self._inputs = [np.zeros(function.nnz_in(k)) for k in range(function.n_in())]
        self._output = np.zeros(function.nnz_out(0))
        self._buffer: Any  # CasADi's stubs give the C++ signatures
        self._buffer, self._evaluate = function.buffer()
        for k, values in enumerate(self._inputs):
            self._buffer.set_arg(k, values.data)
        self._buffer.set_res(0, self._output.data)
        self._lock = threading.Lock()  # the buffers are shared by every caller

    def __call__(self, *arguments: ArrayLike) -> Floats:
        with self._lock:
            for buffer, values in zip(self._inputs, arguments, strict=True):
                buffer[:] = values
            self._evaluate()
            return self._output.copy()

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (self._function,)


def compiled(inputs: list[casadi.SX], output: casadi.SX) -> Compiled:
    return Compiled(casadi.Function("f", inputs, [output]))
