(* The gradient coefficient of correlation, C(rs).
   M. Rasolt, D. J. W. Geldart, Phys. Rev. B 34, 1325 (1986) *)

C_EXCHANGE := -0.001667:
C_HIGH_DENSITY := 0.002568 - C_EXCHANGE:

# `cubic` is the last coefficient of the denominator.
rasolt_geldart := (rs, cubic) ->
  (0.002568 + rs*(0.023266 + 7.389e-6*rs))/(1 + rs*(8.723 + rs*(0.472 + cubic*rs))) - C_EXCHANGE:
