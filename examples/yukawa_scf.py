"""Neon, self-consistently with YUKx1 and YUKc, and YUKx2's energy on that density."""

from pyscf import dft, gto

from acii_xc.pyscf import attach

neon = gto.M(atom="Ne", basis="def2-tzvp", verbose=0)
mf = attach(dft.RKS(neon), "yukx1+yukc").run()
print(f"YUKx1+YUKc  E = {mf.e_tot:.6f} in {mf.cycles} cycles")

yukx2 = attach(dft.RKS(neon), "yukx2+yukc")
print(f"YUKx2+YUKc  E = {yukx2.energy_tot(mf.make_rdm1()):.6f} on that density")
