(* name: gga_winf_pbe
   W_inf of PBE: its exchange plus the low-density limit of its correlation.
   reference: M. Seidl, J. P. Perdew, S. Kurth, Phys. Rev. A 62, 012502 (2000) *)
$include "gga_x_pbe.mpl"
$include "strong_pbe.mpl"

pbe_winf := point -> pbe_exchange(point) + pbe_winf_correlation(point):

prefactor := local_winf:
zk := pbe_winf:
