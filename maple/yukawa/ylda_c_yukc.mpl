(* name: ylda_c_yukc
   Yukawa correlation on Chachiyo's uniform gas.
   aliases: YUKc
   reference: L. A. Constantin, F. Sarcinella, E. Fabiano, F. Della Sala, Phys. Rev. B 104, 165114 (2021) *)
$include "lda_c_chachiyo.mpl"
$include "yukawa.mpl"

yukawa_alpha := YUKC_ALPHA:

zk := point -> chachiyo(point) * yukc_factor(point:-y):
