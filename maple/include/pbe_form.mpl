(* The enhancement factor 1 + kappa - kappa/(1 + x/kappa) of PBE, TPSS and hPC. *)

pbe_form := (x, kappa) -> 1 + kappa - kappa^2/(kappa + x):
