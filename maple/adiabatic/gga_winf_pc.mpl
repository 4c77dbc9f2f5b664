(* name: gga_winf_pc
   Point-charge-plus-continuum model of W_inf.
   reference: M. Seidl, J. P. Perdew, S. Kurth, Phys. Rev. A 62, 012502 (2000) *)
$include "point_charge.mpl"

pc_winf := point -> local_winf(point) * (1 + MU_PC*point:-p):

prefactor := local_winf:
zk := pc_winf:
