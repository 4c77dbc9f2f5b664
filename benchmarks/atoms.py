"""The radial solver's times: ``OMP_NUM_THREADS=1 python benchmarks/atoms.py``."""

import argparse
from functools import partial

from common import best_times, cpu_name

from acii_xc import systems
from acii_xc.cli.common import print_table


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--quick", action="store_true", help="one round")
    rounds = 1 if parser.parse_args().quick else 5
    solvers = {
        "Ar, LDA": partial(systems.atom, "Ar"),
        "Ar, TPSS-ACSC": partial(systems.atom, "Ar", "TPSS-ACSC"),
        "Xe, Hartree-Fock": partial(systems.atom, "Xe", "hf"),
        "Z = 290, LDA": partial(systems.atom, 290),
        "jellium 92, rs = 2, LDA": partial(systems.jellium, 92, 2),
        "jellium 912, rs = 4, LDA": partial(systems.jellium, 912, 4),
    }
    print(f"{cpu_name()}, seconds, best of {rounds}")
    rows = [["system", "SCF", "exact exchange"]]
    for name, solve in solvers.items():
        times = best_times({"scf": solve, "exchange": solve().exchange_density}, rounds)
        rows.append([name, *(f"{time:.2f}" for time in times.values())])
    print_table(rows, "<>>")


if __name__ == "__main__":
    main()
