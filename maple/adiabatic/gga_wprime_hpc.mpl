(* name: gga_wprime_hpc
   Harmonium point-charge-plus-continuum model of W'_inf.
   reference: S. Śmiga et al., J. Chem. Theory Comput. 18, 5936 (2022) *)
$include "point_charge.mpl"
$include "pbe_form.mpl"

params := [kappa_prime = -99.11, mu_prime = -0.7222]:

hpc_wprime := point -> local_wprime(point) * pbe_form_large_kappa(mu_prime*point:-p, kappa_prime):

prefactor := local_wprime:
zk := hpc_wprime:
