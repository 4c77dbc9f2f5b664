"""Integrals over Hartree-Fock densities, against a separate implementation and the ACSC paper."""

from functools import cache

import numpy as np
import pytest
from pyscf import dft, gto, scf

from acii_xc import Functional

MODELS = ("gga_{}_pc", "gga_{}_hpc", "gga_{}_mpc", "gga_{}_pbe", "mgga_{}_tpss", "mgga_{}_epc")
STRONG = {
    ("winf", "H"): (-0.31276, -0.32926, -0.39999, -0.41686, -0.3125, -0.31244),
    ("wprime", "H"): (0.04262, 0.02549, 0.29183, 0.24308, 0, 0),
    ("winf", "He"): (-1.46264, -1.49218, -1.67096, -1.68872, -1.51225, -1.49837),
    ("wprime", "He"): (0.72893, 0.64565, 1.72797, 1.51645, 0.72784, 0.63550),
    ("winf", "Ne"): (-20.01816, -20.07665, -21.02384, -21.29773, -19.97894, -20.04573),
    ("wprime", "Ne"): (24.41973, 23.04564, 38.67359, 35.30738, 23.83523, 22.02991),
}
WEAK = {
    "H": (-0.0050, 0, 0),
    "He": (-0.04384, -0.04788, -0.04031),
    "Ne": (-0.40179, -0.41386, -0.35280),
}
# geometry, unpaired electrons, basis (the paper's, for H2O and N2), and
# TPSS-ACSC correlation in mHa an electron
PER_ELECTRON = {
    "Li": ("Li", 1, "unc-cc-pv5z", -15.78),
    "Be": ("Be", 0, "unc-cc-pv5z", -20.82),
    "N": ("N", 3, "unc-cc-pv5z", -25.93),
    "H2": ("H 0 0 0; H 0 0 0.7414", 0, "unc-cc-pv5z", -19.90),
    "H2O": ("O 0 0 0.1173; H 0 0.7572 -0.4692; H 0 -0.7572 -0.4692", 0, "unc-cc-pvtz", -33.17),
    "N2": ("N 0 0 0; N 0 0 1.098", 0, "unc-cc-pvtz", -32.96),
}


def exact_hydrogen():
    r = np.geomspace(1e-6, 40, 2000)
    n, zero = np.exp(-2 * r) / np.pi, 0 * r
    inputs = {"rho": [n, zero], "sigma": [4 * n**2, zero, zero], "tau": [n / 2, zero]}
    return 4 * np.pi * r**3 * np.log(r[1] / r[0]), {k: np.transpose(v) for k, v in inputs.items()}


@cache
def hartree_fock(atom, unpaired=0, basis="unc-cc-pv5z"):
    if atom == "H":
        return exact_hydrogen()
    molecule = gto.M(atom=atom, spin=unpaired, basis=basis, verbose=0)
    matrices = scf.RHF(molecule).run().make_rdm1()  # ROHF for open shells
    matrices = matrices if unpaired else [matrices / 2] * 2
    grids = dft.Grids(molecule).set(level=4).build()
    orbitals = dft.numint.eval_ao(molecule, grids.coords, deriv=1)
    n = np.array(
        [
            dft.numint.eval_rho(molecule, orbitals, m, xctype="MGGA", with_lapl=False)
            for m in matrices
        ]
    )
    sigma = (n[[0, 0, 1], 1:4] * n[[0, 1, 1], 1:4]).sum(axis=1)
    return grids.weights, {"rho": n[:, 0].T, "sigma": sigma.T, "tau": n[:, 4].T}


def integral(name, weights, inputs):
    zk = Functional(name, "polarized").compute(**inputs, order=0)["zk"]
    return weights @ (inputs["rho"].sum(axis=1) * zk)


@pytest.mark.parametrize(("limit", "atom"), STRONG)
def test_strong_interaction_limits(limit, atom):
    found = [integral(model.format(limit), *hartree_fock(atom)) for model in MODELS]
    assert found == pytest.approx(STRONG[limit, atom], rel=5e-4, abs=1e-12)


@pytest.mark.parametrize("atom", WEAK)
def test_weak_interaction_limits_and_acsc(atom):
    names = ("gga_gl2_pbe", "mgga_gl2_tpss", "mgga_c_tpss_acsc")
    found = [integral(name, *hartree_fock(atom)) for name in names]
    if atom == "H":
        found[0] = round(found[0], 4)  # the reference has only two digits
    assert found == pytest.approx(WEAK[atom], rel=5e-4, abs=1e-12)


@pytest.mark.parametrize("system", PER_ELECTRON)
@pytest.mark.slow
def test_acsc_correlation_an_electron(system):
    *arguments, expected = PER_ELECTRON[system]
    weights, inputs = hartree_fock(*arguments)
    electrons = weights @ inputs["rho"].sum(axis=1)
    found = 1000 * integral("mgga_c_tpss_acsc", weights, inputs) / electrons
    assert found == pytest.approx(expected, rel=5e-4)
