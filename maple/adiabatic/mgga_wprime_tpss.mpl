(* name: mgga_wprime_tpss
   W'_inf of TPSS.
   reference: S. Jana, S. Śmiga, L. A. Constantin, P. Samal, J. Phys. Chem. A 127, 8685 (2023) *)
$include "strong_pbe.mpl"
$include "tpss_correction.mpl"

tpss_wprime := point -> pkzb_corrected(pbe_wprime, point):

prefactor := local_wprime:
zk := tpss_wprime:
