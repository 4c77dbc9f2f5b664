(* name: mgga_c_tpss
   Tao-Perdew-Staroverov-Scuseria correlation.
   reference: J. Tao, J. P. Perdew, V. N. Staroverov, G. E. Scuseria, Phys. Rev. Lett. 91, 146401 (2003) *)
$include "gga_c_pbe.mpl"
$include "tpss_correction.mpl"

zk := point -> tpss_corrected(pbe_correlation, point):
