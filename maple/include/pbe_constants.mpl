(* Constants of the PBE construction, shared by its weak- and strong-interaction limits. *)
$include "gradient_correction.mpl"

params := [beta = 0.06672455060314922]:
