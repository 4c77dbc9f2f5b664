(* name: mgga_gl2_tpss
   Second-order Görling-Levy correlation: the high-density limit of TPSS.
   reference: S. Jana, S. Śmiga, L. A. Constantin, P. Samal, J. Phys. Chem. A 127, 8685 (2023) *)
$include "gga_gl2_pbe.mpl"
$include "tpss_correction.mpl"

tpss_gl2 := point -> tpss_corrected_limit(pbe_gl2, point):

zk := tpss_gl2:
