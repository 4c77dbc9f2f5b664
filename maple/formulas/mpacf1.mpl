(* name: mpacf1
   The first Møller-Plesset adiabatic-connection functional. gl2 is E_MP2, and winf is the PC model's.
   reference: T. J. Daas et al., J. Phys. Chem. Lett. 12, 4867 (2021) *)
$include "interpolation.mpl"

D1_SQUARED := 0.294^2:
D2_FOURTH := 0.934^4:

# With the printed h multiplied through, E_c(alpha) = alpha W t/(1 + t), where t is linear in
# a = sqrt(1 + d1^2 alpha) - 1 and b = (1 + d2^4 alpha)^(1/4) - 1.
mixed := (W, gl2, a, b) ->
  (steepness(-W, gl2)*(b - a) + D2_FOURTH*a - 2*D1_SQUARED*b)/(D2_FOURTH - 2*D1_SQUARED):
rise_a := alpha -> root_rise(D1_SQUARED*alpha):
rise_b := alpha -> root_rise(root_rise(D2_FOURTH*alpha)):

correlation := (w0, gl2, winf, wprime) ->
  (w0 + winf)*saturate(mixed(w0 + winf, gl2, rise_a(1), rise_b(1))):

integrand := proc(alpha, w0, gl2, winf, wprime)
  local W, a, b, t, slope;
  W := w0 + winf;
  a := rise_a(alpha);
  b := rise_b(alpha);
  t := mixed(W, gl2, a, b);
  slope := mixed(W, gl2, D1_SQUARED/(2*(1 + a)), D2_FOURTH/(4*(1 + b)^3));
  W*(saturate(t) + alpha/(1 + t)*(slope/(1 + t)))
end proc:

formulas := [correlation, integrand]:
