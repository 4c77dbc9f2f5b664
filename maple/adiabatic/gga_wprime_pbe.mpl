(* name: gga_wprime_pbe
   W'_inf of PBE.
   reference: M. Seidl, J. P. Perdew, S. Kurth, Phys. Rev. A 62, 012502 (2000) *)
$include "strong_pbe.mpl"

prefactor := local_wprime:
zk := pbe_wprime:
