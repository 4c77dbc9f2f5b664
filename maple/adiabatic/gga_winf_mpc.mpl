(* name: gga_winf_mpc
   Modified point-charge-plus-continuum model of W_inf.
   reference: L. A. Constantin, Phys. Rev. B 99, 085117 (2019) *)
$include "point_charge.mpl"

params := [a = 2.0]:

mpc_winf := point -> local_winf(point) * (1 - 0.14*point:-p/(1 + (a + 0.14)*point:-p)):

prefactor := local_winf:
zk := mpc_winf:
