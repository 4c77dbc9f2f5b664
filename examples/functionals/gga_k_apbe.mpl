(* name: gga_k_apbe
   The APBE kinetic energy. It shows a kinetic functional.
   reference: L. A. Constantin, E. Fabiano, S. Laricchia, F. Della Sala,
              Phys. Rev. Lett. 106, 186406 (2011) *)
$include "pbe_form.mpl"

params := [kappa = 0.804, mu = 0.23889]:

zk := point -> spin_scaled_kinetic(channel -> pbe_form(mu*channel:-p, kappa), point):
