(* name: ylda_x_yukx0
   Exchange that is linear in the reduced Yukawa potential y.
   aliases: YUKx0
   reference: L. A. Constantin, F. Sarcinella, E. Fabiano, F. Della Sala, Phys. Rev. B 104, 165114 (2021) *)
$include "yukawa.mpl"

yukawa_alpha := 0.6*sqrt(30)*YUKAWA_A:

zk := point -> spin_scaled_exchange(channel -> channel:-y, point):
