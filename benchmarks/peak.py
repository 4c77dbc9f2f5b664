"""The machine's limit for a kernel, from its operation count and the CPU's throughput."""

import ctypes
import decimal
import tempfile
from collections import Counter
from collections.abc import Callable
from functools import cache, partial
from itertools import islice
from pathlib import Path

from acii_xc import Functional
from acii_xc._library import catalog, native
from acii_xc.codegen.c.emit import operation_counts
from acii_xc.codegen.c.toolchain import Compiler
from acii_xc.codegen.expressions import constants
from acii_xc.codegen.frontend.model import Model, build_model
from acii_xc.codegen.passes import shortest_attempt
from acii_xc.codegen.routines import kernel_routines

_ROUNDS = 20_000
_ARITHMETIC = {
    "add",
    "sub",
    "mul",
    "fma",
    "fms",
    "fnma",
    "min",
    "max",
    "less",
    "less_equal",
    "equal",
}
# Counted in csrc/simd/vector_math.c, without its integer and bit operations.
_BLOCK_FUNCTIONS = {
    "rcbrt": {"multiply_adds": 14},
    "log": {"multiply_adds": 14, "divisions": 1},
    "log1p": {"multiply_adds": 16, "divisions": 1},
    "exp": {"multiply_adds": 20},
    "expm1": {"multiply_adds": 20},
    "div": {"divisions": 1},
    "sqrt": {"square_roots": 1},
}


@cache
def loops() -> ctypes.CDLL:
    """peak.c, built for the instruction set in use."""
    compiler = Compiler()
    with tempfile.TemporaryDirectory() as folder:
        product, library = Path(folder, "peak.o"), Path(folder, "peak.so")
        flags = compiler.flags(Functional("lda_x").isa, [], generated=False)
        compiler.compile(Path(__file__).with_suffix(".c"), product, flags, native.FOLDER / "csrc")
        compiler.link([product], library, library.name)
        return ctypes.CDLL(str(library))


def throughput_runs() -> dict[str, Callable[[], float]]:
    """Each returns how many numbers it has computed."""
    runs: dict[str, Callable[[], float]] = {}
    for name in ("multiply_adds", "divisions", "square_roots"):
        function = getattr(loops(), name)
        function.restype, function.argtypes = ctypes.c_double, [ctypes.c_long, ctypes.c_double]
        runs[name] = partial(function, _ROUNDS, 0.731)
    return runs


def model_of(name: str, spin: str) -> Model:
    with decimal.localcontext(constants.CONTEXT):
        return build_model(catalog.parsed_source(name), spin == "polarized")


def operations(name: str, spin: str, order: int) -> Counter[str]:
    """A point's floating-point operations, by the names of `throughput_runs`."""
    model = model_of(name, spin)
    with decimal.localcontext(constants.CONTEXT):
        routines = islice(kernel_routines(model, model.parameters), order + 1)
        program = [shortest_attempt(routine) for routine in routines][-1].fused
    total: Counter[str] = Counter()
    for op, count in operation_counts(program).items():
        cost = {"multiply_adds": 1} if op in _ARITHMETIC else _BLOCK_FUNCTIONS.get(op, {})
        total.update({kind: count * each for kind, each in cost.items()})
    return total


def least_time(counts: Counter[str], seconds_each: dict[str, float]) -> float:
    """The divider works beside the multiply-add units, so the busier of the two sets the limit."""
    busy = {kind: counts[kind] * time for kind, time in seconds_each.items()}
    return max(busy["multiply_adds"], busy["divisions"] + busy["square_roots"])
