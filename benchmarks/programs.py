"""Whole runs of programs that link Libxc, with and without ``acii-xc run --accelerate``.

It needs Debian's psi4, cp2k, abinit and elk-lapw.
"""

import argparse
import os
import subprocess
import sys
import tempfile
from functools import partial
from pathlib import Path

from common import best_times, cpu_name

from acii_xc.cli.common import print_table

INPUTS = Path(__file__).parents[1] / "examples" / "programs"
ACCELERATED = [sys.executable, "-m", "acii_xc", "run", "--accelerate", "--"]
# Debian's Psi4 needs the system's Python. Open MPI starts faster when it looks for no network.
VARIABLES = {
    "PATH": "/usr/bin:/bin",
    "OMP_NUM_THREADS": "1",
    "OMPI_MCA_pml": "ob1",
    "OMPI_MCA_btl": "self",
    "OMPI_MCA_ess_singleton_isolated": "1",
}
BY_NAME = {
    "TPSS": {"MGGA_C_TPSS_ACSC": "MGGA_C_TPSS"},
    "PBE": {"MGGA_C_TPSS_ACSC": "GGA_C_PBE", "MGGA_X_TPSS": "GGA_X_PBE"},
}
PROGRAMS = {
    "psi4 water.in": ("water.in", BY_NAME),
    "cp2k -i water.inp": ("water.inp", BY_NAME),
    "abinit si.abi": (
        "si.abi",
        {"TPSS": {"-202990": "-202231"}, "PBE": {"-202990": "-101130", "usekden 1": ""}},
    ),
    "elk-lapw": ("elk.in", {"PBE": {"100 202 990": "100 101 130"}}),  # its TPSS does not converge
}


def run(command: list[str], name: str, edits: dict[str, str]) -> None:
    text = (INPUTS / name).read_text(encoding="utf-8")
    for old, new in edits.items():
        text = text.replace(old, new)
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, name).write_text(text, encoding="utf-8")
        variables = os.environ | VARIABLES
        done = subprocess.run(command, cwd=folder, env=variables, capture_output=True, check=True)
    if command[0] == sys.executable and b" accelerates " not in done.stderr:
        raise RuntimeError(f"nothing was accelerated in: {' '.join(command)}")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rounds", type=int, default=3)
    rounds = parser.parse_args().rounds
    print(f"{cpu_name()}, one thread: seconds a run, best of {rounds}")
    rows = [["program", "functional", "stock", "accelerated", "gain"]]
    for line, (name, functionals) in PROGRAMS.items():
        for functional, edits in functionals.items():
            ways = {"stock": line.split(), "ours": [*ACCELERATED, *line.split()]}
            runs = {way: partial(run, command, name, edits) for way, command in ways.items()}
            stock, ours = best_times(runs, rounds).values()
            rows.append([line, functional, f"{stock:.1f}", f"{ours:.1f}", f"{stock / ours:.2f}"])
    print_table(rows, "<<>>>")
