(* Constants of the PBE construction, shared by its weak- and strong-interaction limits. *)

params := [beta = 0.06672455060314922]:

PBE_GAMMA := (1 - ln(2))/Pi^2:

# The square of the gradient on the scale of the screening length.
screened_gradient2 := point -> Pi/4 * point:-kF * point:-p / spin_phi(point)^2:
