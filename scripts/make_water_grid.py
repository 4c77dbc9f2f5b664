"""Make the grid that ``acii-xc eval`` reads by default: water, with TPSS in def2-TZVP."""

from pyscf import dft, gto

from acii_xc.formats import WATER, write_npz

GEOMETRY = "O 0 0 0.1173; H 0 0.7572 -0.4692; H 0 -0.7572 -0.4692"


def main() -> None:
    molecule = gto.M(atom=GEOMETRY, basis="def2-tzvp", verbose=0)
    scf = dft.RKS(molecule, xc="tpss").run()
    grids = dft.Grids(molecule).set(level=1).build()
    orbitals = dft.numint.eval_ao(molecule, grids.coords, deriv=2)
    rho = dft.numint.eval_rho(molecule, orbitals, scf.make_rdm1(), xctype="MGGA", with_lapl=True)
    inputs = {"rho": rho[0], "sigma": (rho[1:4] ** 2).sum(axis=0), "lapl": rho[4], "tau": rho[5]}
    write_npz(WATER, {"coords": grids.coords, "weights": grids.weights, **inputs})


if __name__ == "__main__":
    main()
