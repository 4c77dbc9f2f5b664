"""Kernels against Libxc on one thread: ``python benchmarks/kernels.py``."""

import argparse
import statistics
from functools import partial

from common import COMMON, SPINS, best_times, cpu_name, molecular_grid
from peers import libxc_builds, libxc_run

from acii_xc import Functional
from acii_xc.cli.common import print_table


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rounds", type=int, default=30)
    rounds = parser.parse_args().rounds
    print(f"{cpu_name()}, {Functional('lda_x').isa}, ns a point")
    for order in (1, 2):
        rows = [["kernel", "spin", *(f"Libxc {v}" for v in libxc_builds()), "acii-xc", "ratio"]]
        ratios = []
        for name in (*COMMON, "mgga_c_tpss_acsc"):
            for spin in SPINS:
                grid, functional = molecular_grid(spin), Functional(name, spin)
                ours = partial(
                    functional.compute,
                    grid["rho"],
                    grid["sigma"],
                    grid["tau"],
                    order=order,
                    threads=1,
                )
                peer = name.removesuffix("_acsc")
                runs = {
                    v: libxc_run(build, peer, grid, order) for v, build in libxc_builds().items()
                }
                times = best_times({**runs, "ours": partial(ours, out=ours())}, rounds)
                ratios.append(min(times[version] for version in runs) / times["ours"])
                cells = [f"{1e9 * time / len(grid['rho']):.1f}" for time in times.values()]
                rows.append([name, spin, *cells, f"{ratios[-1]:.1f}"])
        print(f"\norder {order}")
        print_table(rows, "<<" + ">" * (len(rows[0]) - 2))
        print(f"geometric mean of the common kernels: {statistics.geometric_mean(ratios[:-2]):.1f}")


if __name__ == "__main__":
    main()
