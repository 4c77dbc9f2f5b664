(* name: ylda_x_yukx1
   Yukawa exchange with a local part, for the uniform gas's linear response.
   aliases: YUKx1
   reference: L. A. Constantin, F. Sarcinella, E. Fabiano, F. Della Sala, Phys. Rev. B 104, 165114 (2021) *)
$include "yukawa.mpl"

yukawa_alpha := 1.2*sqrt(5)*YUKAWA_A:

yukx1_enhancement := channel -> (1 + 2*channel:-y)/3:

zk := point -> spin_scaled_exchange(yukx1_enhancement, point):
