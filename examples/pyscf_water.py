"""Water with TPSS-ACSC in PySCF: the energy, the forces and the lowest excitation."""

from pyscf import dft, gto
from pyscf.data.nist import HARTREE2EV

import acii_xc.pyscf

water = gto.M(atom="O 0 0 0.1173; H 0 0.7572 -0.4692; H 0 -0.7572 -0.4692", basis="def2-tzvp")
mf = acii_xc.pyscf.attach(dft.KS(water), "TPSS-ACSC")
energy = mf.kernel()
forces = -mf.Gradients().kernel()
excitation = mf.TDA().run(nstates=1).e[0]

print(f"total energy: {energy:.7f} Ha")
print(f"force on oxygen: {forces[0, 2]:.5f} Ha/bohr")
print(f"lowest singlet: {excitation * HARTREE2EV:.3f} eV")
