(* name: gga_gl2_pbe
   Second-order Görling-Levy correlation: the high-density limit of PBE.
   reference: S. Jana, S. Śmiga, L. A. Constantin, P. Samal, J. Phys. Chem. A 127, 8685 (2023) *)
$include "pbe_constants.mpl"

# p0 > 0 rounds off the singularity at zero gradient. The published functional has p0 = 0.
params := [p0 = 0.0, chi = 0.72161]:

gl2_prefactor := point -> -PBE_GAMMA*spin_phi(point)^3:

pbe_gl2 := proc(point)
  local x;
  x := chi*max(point:-p + p0, 10^(-40))/spin_phi(point)^2;
  gl2_prefactor(point)*log1p(1/(x*(1 + x)))
end proc:

prefactor := gl2_prefactor:
zk := pbe_gl2:
