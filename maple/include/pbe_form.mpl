(* The enhancement factor 1 + kappa - kappa/(1 + x/kappa) of PBE, TPSS and hPC. *)

pbe_form := (x, kappa) -> 1 + kappa - kappa^2/(kappa + x):

# For a large kappa that cancels at small x, and this one's derivative would at large x.
pbe_form_large_kappa := (x, kappa) ->
  piecewise(x/kappa < 1, 1 + kappa*x/(kappa + x), pbe_form(x, kappa)):
