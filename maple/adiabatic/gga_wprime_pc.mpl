(* name: gga_wprime_pc
   Point-charge-plus-continuum model of W'_inf. Turbomole uses d = -0.028957.
   reference: M. Seidl, J. P. Perdew, S. Kurth, Phys. Rev. A 62, 012502 (2000) *)
$include "point_charge.mpl"

params := [d = -0.02558]:

pc_wprime := point -> local_wprime(point) * (1 + 4*(3*Pi^2)^(2/3)*d/C_PC*point:-p):

prefactor := local_wprime:
zk := pc_wprime:
