(* name: ylda_c_yukc_pw
   Yukawa correlation on PW92, as in the energies under the paper's Fig. 8.
   reference: L. A. Constantin, F. Sarcinella, E. Fabiano, F. Della Sala, Phys. Rev. B 104, 165114 (2021) *)
$include "lda_c_pw_mod.mpl"
$include "yukawa.mpl"

yukawa_alpha := YUKC_ALPHA:

zk := point -> pw92(point) * yukc_factor(point:-y):
