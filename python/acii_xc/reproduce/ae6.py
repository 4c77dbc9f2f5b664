"""Self-consistent atomisation energies of the AE6 molecules, for the ACSC paper's Table V."""

from functools import partial
from typing import Any

from . import molecules
from .checkpoints import Checkpoints, Numbers
from .genisi2_data import Atoms

KCAL_PER_HARTREE = 627.509474
METHODS = {
    "TPSS": ("mgga_x_tpss+mgga_c_tpss", {}),
    "TPSS-ACSC": ("TPSS-ACSC", {}),
    "mu=0.40": ("TPSS-ACSC", {"mu": 0.40}),
}
_UNPAIRED = {"H": 1, "C": 2, "O": 2, "Si": 2, "S": 2, "S2": 2}
_CORNER = 1.4767 / 3**0.5

# In ångström. The paper gives none. Glyoxal and cyclobutane are B3LYP/6-311G(d,p) minima.
GEOMETRIES: dict[str, Atoms] = {
    "SiH4": [("Si", (0, 0, 0))]
    + [("H", (a * _CORNER, b * _CORNER, a * b * _CORNER)) for a in (1, -1) for b in (1, -1)],
    "SiO": [("Si", (0, 0, 0)), ("O", (0, 0, 1.5127))],
    "S2": [("S", (0, 0, 0)), ("S", (0, 0, 1.8926))],
    "C3H4": [("C", (0, 0, z)) for z in (0.21951, 1.42396, -1.24376)]
    + [("H", (0, 0, 2.48626)), ("H", (0, 1.01901, -1.62815))]
    + [("H", (x, -0.509505, -1.62815)) for x in (0.882489, -0.882489)],
    "C2H2O2": [
        (symbol, (sign * x, sign * y, 0))
        for symbol, x, y in (("C", 0.7636, 0), ("O", 1.3951, 1.0230), ("H", 1.2213, -1.0099))
        for sign in (1, -1)
    ],
    "C4H8": [
        (symbol, position)
        for symbol, a, z in (("C", 1.0847, 0.1232), ("H", 1.9613, -0.5278), ("H", 1.4245, 1.1621))
        for position in ((a, 0, z), (-a, 0, z), (0, a, -z), (0, -a, -z))
    ],
}


def atomisation_energies(name: str, checkpoints: Checkpoints) -> Numbers:
    """In kcal/mol, by method."""
    geometry = GEOMETRIES[name]
    atoms = {s: _totals(s, [(s, (0, 0, 0))], checkpoints) for s in dict(geometry)}
    whole = _totals(name, geometry, checkpoints)
    return {
        method: KCAL_PER_HARTREE * (sum(atoms[s][method] for s, _ in geometry) - whole[method])
        for method in METHODS
    }


def _totals(name: str, geometry: Atoms, checkpoints: Checkpoints) -> Numbers:
    from ..pyscf import attach

    host = molecules.pyscf()

    spin, is_atom = _UNPAIRED.get(name, 0), len(geometry) == 1
    # Symmetry holds an open p shell to the grid's axes.
    molecule = host.gto.M(
        atom=geometry, basis="def2-qzvp", spin=spin, symmetry=is_atom and "D2h", verbose=0
    )
    fitting = host.df.DF(molecule, "def2-universal-jkfit")
    guess: dict[str, Any] = {}

    def converge(method: str) -> Numbers:
        mf = host.dft.KS(molecule).density_fit(with_df=fitting).set(conv_tol=1e-6)
        molecules.converged(attach(mf, *METHODS[method]).set(conv_check=False), guess.get("last"))
        guess["last"] = mf.make_rdm1()
        return {"energy": mf.e_tot}

    return {m: checkpoints.step(f"{name} {m}", partial(converge, m))["energy"] for m in METHODS}
