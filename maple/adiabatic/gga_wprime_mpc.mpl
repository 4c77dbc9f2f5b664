(* name: gga_wprime_mpc
   Modified point-charge-plus-continuum model of W'_inf.
   reference: L. A. Constantin, Phys. Rev. B 99, 085117 (2019) *)
$include "point_charge.mpl"

params := [a_prime = 1.3]:

mpc_wprime := point -> local_wprime(point) * (a_prime + (1 - a_prime)/(1 + point:-p)):

prefactor := local_wprime:
zk := mpc_wprime:
