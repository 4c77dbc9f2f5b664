(* name: gga_winf_hpc
   Harmonium point-charge-plus-continuum model of W_inf.
   reference: S. Śmiga et al., J. Chem. Theory Comput. 18, 5936 (2022) *)
$include "point_charge.mpl"
$include "pbe_form.mpl"

params := [kappa = -7.11]:

hpc_winf := point -> local_winf(point) * pbe_form_large_kappa(MU_PC*point:-p, kappa):

prefactor := local_winf:
zk := hpc_winf:
