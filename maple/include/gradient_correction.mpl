(* What the correlation functionals of the PBE family share. *)

PBE_GAMMA := (1 - ln(2))/Pi^2:

# The square of the gradient on the scale of the screening length.
screened_gradient2 := point -> Pi/4 * point:-kF * point:-p / spin_phi(point)^2:

# How revTPSS and SCAN let beta fall with the density.
beta_decline := rs -> (1 + 0.1*rs)/(1 + 0.1778*rs):

# exp(-eps/scale) - 1. No density comes near the cap, which spares the guard against overflow.
local_excess := (eps, scale) -> expm1(at_most(-eps/scale, 100)):

# eps + H as one logarithm of positive terms, which does not cancel at any gradient.
# With A = beta/(gamma G), the papers' A t^2 is T/G.
gradient_corrected := proc(eps, beta, gamma, point)
  local scale, G, T;
  scale := gamma*spin_phi(point)^3;
  G := local_excess(eps, scale);
  T := beta/gamma*screened_gradient2(point);
  -scale*log1p(G^3/(G^2 + (1 + G)*T*(G + T)))
end proc:
