"""The energy of a wavefunction file, and of the calculation that wrote it."""

import numpy as np
from pyscf import dft, scf
from pyscf.tools import molden

import acii_xc
from support.molecules import TPSS


def saved(mf, folder, form="molden"):
    path = str(folder / f"saved.{form}")
    if form == "molden":
        molden.from_scf(mf, path)
    else:
        scf.chkfile.dump_scf(mf.mol, path, mf.e_tot, mf.mo_energy, mf.mo_coeff, mf.mo_occ)
    return path


def pyscfs_energy(mol, matrices, xc="tpss"):
    grids, matrices = dft.Grids(mol).set(level=1), np.asarray(matrices)
    return dft.numint.NumInt().nr_vxc(mol, grids, xc, matrices, spin=matrices.ndim - 2)[1]


def our_energy(path, xc=TPSS, **options):
    return acii_xc.evaluate_file(path, xc, grid_level=1, **options).energies[xc]
