(* name: mgga_winf_tpss
   W_inf of TPSS: its exchange plus the low-density limit of its correlation.
   reference: S. Jana, S. Śmiga, L. A. Constantin, P. Samal, J. Phys. Chem. A 127, 8685 (2023) *)
$include "mgga_x_tpss.mpl"
$include "strong_pbe.mpl"
$include "tpss_correction.mpl"

tpss_winf := point -> tpss_exchange(point) + pkzb_corrected(pbe_winf_correlation, point):

prefactor := local_winf:
zk := tpss_winf:
