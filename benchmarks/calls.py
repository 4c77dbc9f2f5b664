"""How speed holds up over threads, grid sizes, small calls, tails and sums."""

import ctypes
import os
import timeit
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from threading import Barrier
from typing import Any

import numpy as np
import peak
from common import best_times, molecular_grid, our_run

import acii_xc
from acii_xc import Functional
from acii_xc._library import native
from acii_xc.cli.common import print_table

SPIN = "unpolarized"
Row = tuple[str, str]


def threads(functional: Functional, points: int, rounds: int) -> Row:
    """Medians, since a best time would need both cores quiet at once.

    Two separate runs, each held to a core, show what the machine allows at that moment.
    """
    one, two, other = (
        our_run(functional, molecular_grid(SPIN, points), threads=count) for count in (1, 2, 1)
    )
    cores = sorted(os.sched_getaffinity(0))

    def rate(run: Callable[[], Any]) -> float:
        return 1 / timeit.Timer(run).timeit(1)

    def rate_on(core: int, run: Callable[[], Any]) -> float:
        os.sched_setaffinity(0, {core})
        together.wait()
        return rate(run)

    together, gains = Barrier(2), []
    with ThreadPoolExecutor(2) as pool:
        for _ in range(10 * rounds):
            alone, shared = rate(one), rate(two)
            apart = sum(pool.map(rate_on, (cores[0], cores[-1]), (one, other)))
            gains.append((shared / alone, apart / alone))
    ours, limit = np.median(gains, axis=0)
    return f"two threads on {points:,} points", f"{ours:.2f}×; two separate runs {limit:.2f}×"


def sizes(functional: Functional, rounds: int) -> Row:
    def repeated(points: int) -> Callable[[], Any]:
        """All sizes run equally long, so that none gains from a quiet moment."""
        run = our_run(functional, molecular_grid(SPIN, points))
        return lambda: [run() for _ in range(10**7 // points)]

    times = best_times({k: repeated(10**k) for k in range(4, 8)}, max(rounds // 3, 1))
    return "ns a point at 1e4 to 1e7 points", ", ".join(f"{t * 100:.1f}" for t in times.values())


def positional_inputs(functional: Functional, points: int) -> list[Any]:
    """The grid holds more arrays than the functional reads."""
    grid = molecular_grid(SPIN, points)
    return [grid[name] for name in functional.input_shapes()]


def one_point(functional: Functional, rounds: int) -> Row:
    rho, sigma, tau = positional_inputs(functional, 1)
    times = timeit.repeat(
        lambda: functional.compute(rho, sigma, tau), number=1000, repeat=5 * rounds
    )
    return "one point from Python", f"{min(times) * 1e3:.1f} µs"


def blocks_from_c(functional: Functional, rounds: int) -> Row:
    def address(pointer: Any) -> ctypes.c_void_p:
        return ctypes.c_void_p(int(native.ffi.cast("uintptr_t", pointer)))

    points = 128 * 256
    arrays = [*positional_inputs(functional, points), *np.zeros((4, points))]
    table = (ctypes.c_void_p * len(arrays))(*(array.ctypes.data for array in arrays))
    fixed = (
        address(native.lib.acii_xc_compute),
        address(functional._handle),
        ctypes.c_size_t(points),
    )

    def run(block: int) -> None:
        if peak.loops().in_blocks(*fixed, ctypes.c_size_t(block), table):
            raise RuntimeError("the library refused a block")

    times = best_times({"small": lambda: run(128), "whole": lambda: run(points)}, 10 * rounds)
    return "128 points from C, of full speed", f"{times['whole'] / times['small']:.0%}"


def tails(functional: Functional, rounds: int) -> Row:
    bulk = molecular_grid(SPIN)
    rho = np.geomspace(1e-10, 1e-15, len(bulk["rho"]))
    tail = {"rho": rho, "sigma": 4 * rho**2, "tau": rho / 2}
    grids = {
        "bulk": bulk,
        "tail": tail,
        "subnormal": bulk | {"sigma": 0 * rho + 1e-310, "tau": 0 * rho + 1e-310},
        "vacuum": {name: 1e-300 * array for name, array in tail.items()},
    }
    times = best_times({k: our_run(functional, grid) for k, grid in grids.items()}, 10 * rounds)
    bulk_time = times.pop("bulk")
    return f"{', '.join(times)}, over the bulk", ", ".join(
        f"{t / bulk_time:.2f}" for t in times.values()
    )


def one_pass(rounds: int) -> Row:
    grid: dict[str, Any] = molecular_grid(SPIN, 10**6) | {"threads": 1}
    both = [Functional("gga_winf_hpc"), Functional("gga_wprime_hpc")]
    runs = {
        "together": lambda: acii_xc.compute_many(both, **grid),
        "apart": lambda: [functional.compute(**grid) for functional in both],
    }
    times = best_times(runs, 2 * rounds)
    return (
        "hPC's W∞ with W′∞ on 1e6 points, over two calls",
        f"{times['together'] / times['apart']:.2f}",
    )


def report(rounds: int) -> None:
    functional = Functional("TPSS-ACSC", SPIN)
    print(f"\n{functional.name}, {SPIN}, first order")
    rows = [threads(functional, points, rounds) for points in (10**5, 10**6)]
    rows += [measure(functional, rounds) for measure in (sizes, one_point, blocks_from_c, tails)]
    print_table([*rows, one_pass(rounds)])
