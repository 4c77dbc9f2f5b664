"""Bulk silicon with TPSS-ACSC in GPAW's plane waves. GPAW's log goes to silicon.txt."""

from ase.build import bulk
from gpaw import GPAW, PW
from gpaw.xc.mgga import MGGA

from acii_xc.gpaw import Kernel

silicon = bulk("Si", a=5.43)
silicon.calc = GPAW(mode=PW(400), xc=MGGA(Kernel("TPSS-ACSC")), kpts=(4, 4, 4), txt="silicon.txt")
print(f"energy: {silicon.get_potential_energy():.4f} eV")
print(f"steps: {silicon.calc.get_number_of_iterations()}")
