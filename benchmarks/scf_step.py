"""One whole SCF step in PySCF: our TPSS-ACSC and TPSS against its own TPSS."""

import argparse
from collections.abc import Callable
from typing import Any

from common import WATER, best_times, cpu_name
from pyscf import dft, gto, lib

from acii_xc.cli.common import print_table
from acii_xc.pyscf import attach

ETHYLENE = """C 0 0 0.667; C 0 0 -0.667; H 0 0.923 1.238; H 0 -0.923 1.238
H 0 0.923 -1.238; H 0 -0.923 -1.238"""
SYSTEMS = {"water": (WATER, 0), "water cation": (WATER, 1), "ethylene": (ETHYLENE, 0)}
OURS = {"our TPSS": "mgga_x_tpss+mgga_c_tpss", "TPSS-ACSC": "TPSS-ACSC"}


def step(mf: Any, density: Any) -> Callable[[], object]:
    """What each cycle of PySCF's solver does, but for DIIS. The first call builds the grid."""
    core, overlap = mf.get_hcore(), mf.get_ovlp()

    def run() -> object:
        potential = mf.get_veff(dm=density)
        levels, orbitals = mf.eig(mf.get_fock(core, overlap, potential, density), overlap)
        following = mf.make_rdm1(orbitals, mf.get_occ(levels, orbitals))
        return following, mf.energy_tot(density, core, potential)

    run()
    return run


def measure(atoms: str, charge: int, basis: str, rounds: int) -> dict[str, float]:
    molecule = gto.M(atom=atoms, basis=basis, charge=charge, spin=charge, verbose=0)
    theirs = dft.KS(molecule, xc="tpss")
    density = theirs.run(conv_tol=1e-4).make_rdm1()
    # The copies share its grid and its stored integrals.
    methods = {"PySCF's TPSS": theirs} | {k: attach(theirs.copy(), v) for k, v in OURS.items()}
    return best_times({name: step(mf, density) for name, mf in methods.items()}, rounds)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--quick", action="store_true", help="a smoke test, in a minimal basis")
    basis, rounds = ("sto-3g", 1) if parser.parse_args().quick else ("def2-tzvp", 12)
    print(f"{cpu_name()}, {lib.num_threads()} thread(s), {basis}: ms a step, best of {rounds}")
    rows = [["system", "PySCF's TPSS", *OURS, "TPSS-ACSC over PySCF's"]]
    for name, (atoms, charge) in SYSTEMS.items():
        times = measure(atoms, charge, basis, rounds)
        ratio = times["TPSS-ACSC"] / times["PySCF's TPSS"]
        rows.append([name, *(f"{1e3 * t:.1f}" for t in times.values()), f"{ratio:.2f}"])
    print_table(rows, "<>>>>")


if __name__ == "__main__":
    main()
