"""Refit TPSS exchange's mu inside TPSS-ACSC, by Gauss-Newton steps on self-consistent energies.

At self-consistency the total energy is stationary in the orbitals, so its derivative by a
parameter is just the integral of `parameter_derivatives`. The ACSC paper fitted atomisation
energies in this way, by hand. To run in seconds, this fits two of them in a small basis.
"""

from typing import Any

import numpy as np
from pyscf import dft, gto

import acii_xc
import acii_xc.pyscf

KCAL_PER_HARTREE = 627.5095
# geometry in ångström, and unpaired electrons
SPECIES = {
    "H": ("H", 1),
    "O": ("O", 2),
    "H2": ("H 0 0 0; H 0 0 0.7414", 0),
    "H2O": ("O 0 0 0.1173; H 0 0.7572 -0.4692; H 0 -0.7572 -0.4692", 0),
}
# Atomisation energies without zero-point motion, in kcal/mol.
REACTIONS = [({"H": 2, "H2": -1}, 109.5), ({"H": 2, "O": 1, "H2O": -1}, 232.2)]


def energy_and_slope(species: str, mu: float) -> Any:
    """The self-consistent energy, and its derivative by mu."""
    geometry, unpaired = SPECIES[species]
    molecule = gto.M(atom=geometry, spin=unpaired, basis="def2-svp", verbose=0)
    params = {"mu": mu, "p0": 1e-6}
    scf = acii_xc.pyscf.attach(dft.UKS(molecule), "TPSS-ACSC", params)
    if not scf.run().converged:
        raise RuntimeError(f"{species} did not converge at mu = {mu}.")
    orbitals = dft.numint.eval_ao(molecule, scf.grids.coords, deriv=1)
    n = np.array(
        [
            dft.numint.eval_rho(molecule, orbitals, matrix, xctype="MGGA", with_lapl=False)
            for matrix in scf.make_rdm1()
        ]
    )
    sigma = (n[[0, 0, 1], 1:4] * n[[0, 1, 1], 1:4]).sum(axis=1)
    functional = acii_xc.Functional("TPSS-ACSC", "polarized", params)
    slopes = functional.parameter_derivatives(n[:, 0].T, sigma.T, n[:, 4].T)
    return np.array([scf.e_tot, scf.grids.weights @ slopes["mu"]])


def main() -> None:
    mu = acii_xc.info("TPSS-ACSC").params["mu"]
    for _ in range(4):
        found = {name: KCAL_PER_HARTREE * energy_and_slope(name, mu) for name in SPECIES}
        rows = [sum(k * found[name] for name, k in counts.items()) for counts, _ in REACTIONS]
        energies, slopes = np.transpose(rows)
        errors = energies - [reference for _, reference in REACTIONS]
        print(f"mu = {mu:.4f}: rms error {np.sqrt(np.mean(errors**2)):.3f} kcal/mol")
        mu -= slopes @ errors / (slopes @ slopes)
    print(f"refitted mu = {mu:.4f}")


if __name__ == "__main__":
    main()
