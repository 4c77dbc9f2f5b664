(* What the interpolations of maple/formulas/ share.

   Each is a function of (w0, gl2, winf, wprime), which are W_0, E_GL2, W_inf and W'_inf.
   `correlation` is E_c. `integrand` is W_alpha - W_0, and takes alpha > 0 as its first argument.
   The caller has checked the ingredients. gl2 may be -infinity. *)

# A ratio beyond this has reached its limit to rounding, even under a fourth root.
HUGE := 10^70:

# Each side of these keeps its derivative from cancelling.
saturate := t -> piecewise(t < 1, t/(1 + t), 1 - 1/(1 + t)):
root_rise := y -> piecewise(y < 1, y/(1 + sqrt(1 + y)), sqrt(1 + y) - 1):

# -4 E_GL2/Delta, where Delta = W_0 - W_inf.
steepness := (Delta, gl2) -> piecewise(gl2 < -HUGE*Delta, 4*HUGE, -4*gl2/Delta):

# W'_inf/Delta. The offset is below rounding, and gives W'_inf = 0 its one-sided derivative.
softness := (Delta, wprime) -> wprime/Delta + 10^(-30):

# The ISI family at Delta = 0, with its one-sided derivatives.
without_range := (Delta, wprime) -> piecewise(wprime > 0, 0, -Delta):

# The scaling law gives every alpha from the integrand at alpha = 1.
scaled := (at_one, alpha, w0, gl2, winf, wprime) ->
  at_one(w0, alpha*gl2, winf, wprime/sqrt(alpha)):
