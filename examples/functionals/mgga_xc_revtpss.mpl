(* name: mgga_xc_revtpss
   Revised TPSS exchange and correlation, as changes to the shipped TPSS.
   reference: J. P. Perdew, A. Ruzsinszky, G. I. Csonka, L. A. Constantin, J. Sun,
              Phys. Rev. Lett. 103, 026403 (2009) *)
$include "mgga_x_tpss.mpl"
$include "mgga_c_tpss.mpl"

params := [mu = 0.14, c = 2.35203946, e = 2.16769874, c0 = 0.59]:

tpss_one_orbital := z -> z*(z/(1 + z^2))^2:
tpss_c_uniform := zeta -> c0 + 0.9269*zeta^2 + 0.6225*zeta^4 + 2.1540*zeta^6:
pbe_beta := point -> beta*(1 + 0.1*point:-rs)/(1 + 0.1778*point:-rs):

prefactor := uniform_exchange:
zk := point -> tpss_exchange(point) + tpss_corrected(pbe_correlation, point):
