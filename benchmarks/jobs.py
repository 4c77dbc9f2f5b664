"""Forces, Hessians, VV10 and a whole optimisation in PySCF, with `attach` and without.

Set OMP_NUM_THREADS for the count of threads. All is density-fitted, on the default grid.
"""

import argparse
import logging
import os
import time
from collections.abc import Callable, Iterator
from contextlib import redirect_stderr
from functools import partial
from typing import Any

import numpy as np
from common import WATER, benzene, best_times, cpu_name, waters
from pyscf import dft, gto, lib
from pyscf.geomopt.geometric_solver import optimize
from pyscf.grad import rks
from pyscf.hessian.thermo import harmonic_analysis

from acii_xc.pyscf import attach
from acii_xc.pyscf._derivatives.forces import grid_gradient

Case = tuple[str, Callable[[], Any], Callable[[], Any]]
"""A title, then PySCF's way and ours. Each returns the numbers that are compared."""


def solved(mol: Any, name: str) -> tuple[Any, Any]:
    """PySCF's own object is given our orbitals, so that the two start alike."""
    ours = attach(dft.KS(mol, xc=name).density_fit()).run(conv_tol=1e-10)
    theirs = dft.KS(mol, xc=name).density_fit().set(grids=ours.grids, converged=True)
    return theirs.set(**{k: getattr(ours, k) for k in ("mo_coeff", "mo_occ", "mo_energy")}), ours


def pyscfs_grid_gradient(mf: Any) -> Any:
    dm = mf.make_rdm1()
    by_function = np.einsum(
        "xfg,fg->fx", rks.get_vxc(mf._numint, mf.mol, mf.grids, mf.xc, dm)[1], dm
    )
    return [2 * by_function[first:end].sum(axis=0) for *_, first, end in mf.mol.aoslice_by_atom()]


def on_the_grid(title: str, theirs: Any, ours: Any) -> Case:
    by_us = partial(grid_gradient, ours.nuc_grad_method(), ours.make_rdm1())
    return f"grid part of the forces, {title}", partial(pyscfs_grid_gradient, theirs), by_us


def whole(title: str, theirs: Any, ours: Any, **options: Any) -> Case:
    one, other = (mf.nuc_grad_method().set(**options).kernel for mf in (theirs, ours))
    return f"whole forces, {title}", one, other


def forces(mol: Any) -> Iterator[Case]:
    for name in ("PBE", "TPSS"):
        pair = solved(mol, name)
        yield on_the_grid(name, *pair)
        yield whole(name, *pair)
    yield whole("TPSS, moving grid", *pair, grid_response=True)
    yield whole("TPSS, cation", *solved(mol.copy().build(charge=1, spin=1), "TPSS"))


def hessian(mol: Any) -> Iterator[Case]:
    theirs, ours = solved(mol, "TPSS")
    yield "Hessian, TPSS", theirs.Hessian().kernel, ours.Hessian().kernel


def vv10(mol: Any) -> Iterator[Case]:
    theirs, ours = solved(mol, "PBE")

    def run(mf: Any) -> Any:
        return np.append(*mf._numint.nr_nlc_vxc(mol, ours.grids, "wb97x-v", ours.make_rdm1())[1:])

    yield "VV10's energy and potential", partial(run, theirs), partial(run, ours)


def chain(mol: Any) -> Iterator[Case]:
    for count in (4, 8, 16) if mol.natm > 3 else (2,):
        row = gto.M(atom=waters(count, across=1), basis=mol.basis, verbose=0)
        yield on_the_grid(f"PBE, {count} waters in a row", *solved(row, "PBE"))


def job(mol: Any) -> Iterator[Case]:
    """From a geometry whose coordinates are each off by about 0.03 bohr."""
    shifts = np.random.default_rng(0).normal(0, 0.03, (mol.natm, 3))
    start = mol.set_geom_(mol.atom_coords() + shifts, "bohr", inplace=False)

    def run(prepare: Callable[[Any], Any]) -> Any:
        with open(os.devnull, "w") as nowhere, redirect_stderr(nowhere):
            best = optimize(prepare(dft.KS(start, xc="PBE").density_fit()))
        logging.getLogger().handlers.clear()
        mf = prepare(dft.KS(best, xc="PBE").density_fit()).run()
        began = time.perf_counter()
        second = mf.Hessian().kernel()
        print(f"| (its Hessian alone: {time.perf_counter() - began:.3g} s) | | | | |")
        return harmonic_analysis(best, second)["freq_wavenumber"]

    title = "geomeTRIC and frequencies, PBE; difference in 1/cm"
    yield title, partial(run, lambda mf: mf), partial(run, attach)


def report(title: str, theirs: Callable[[], Any], ours: Callable[[], Any], rounds: int) -> None:
    found: list[Any] = []
    runs = {"theirs": lambda: found.append(theirs()), "ours": lambda: found.append(ours())}
    slow, fast = best_times(runs, rounds).values()
    apart = np.abs(np.subtract(*found[:2])).max()
    print(
        f"| {title} | {slow:.3g} s | {fast:.3g} s | {slow / fast:.1f}× | {apart:.0e} |", flush=True
    )


PARTS = {
    "forces": (forces, 3),
    "hessian": (hessian, 1),
    "vv10": (vv10, 1),
    "chain": (chain, 1),
    "job": (job, 1),
}

if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", nargs="+", choices=PARTS, default=PARTS)
    parser.add_argument("--quick", action="store_true", help="a smoke test, on water")
    options = parser.parse_args()
    atoms, basis = (WATER, "sto-3g") if options.quick else (benzene(), "def2-svp")
    print(f"{cpu_name()}, {lib.num_threads()} thread(s), {basis}\n")
    print("| | PySCF | ours | gain | difference |\n|---|---|---|---|---|")
    for cases, rounds in (PARTS[part] for part in options.only):
        for case in cases(gto.M(atom=atoms, basis=basis, verbose=0)):
            report(*case, rounds)
