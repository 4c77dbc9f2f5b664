"""The hydrogen bond of water and hydrogen fluoride, with and without the size-consistency fix.

An interpolation is not linear in its ingredients, so unlike molecules seem to interact at any
distance unless the fragments' ingredients are summed first. The basis is small, to run in seconds.
"""

from typing import Any

from pyscf import gto

import acii_xc.pyscf

KCAL_PER_HARTREE = 627.5095
WATER = "O 0 0 0; H 0 0.757 -0.586; H 0 -0.757 -0.586"


def molecule(atoms: str) -> Any:
    return gto.M(atom=atoms, basis="6-31g", verbose=0)


def main() -> None:
    print("O-F (A)  uncorrected  corrected (genISI2, kcal/mol)")
    for distance in (2.66, 100.0):
        acid = f"H 0 0 {distance - 0.917}; F 0 0 {distance}"
        whole, parts = molecule(f"{WATER}; {acid}"), [molecule(WATER), molecule(acid)]
        found = acii_xc.pyscf.acii_interaction(whole, parts, model="genisi2")
        plain, corrected = (
            KCAL_PER_HARTREE * e for e in (found.uncorrected("genisi2"), found.e_int)
        )
        print(f"{distance:7.2f}  {plain:11.2f}  {corrected:9.2f}")


if __name__ == "__main__":
    main()
