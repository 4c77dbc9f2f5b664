(* The form of J. P. Perdew, Y. Wang, Phys. Rev. B 45, 13244 (1992): Eq. 10 and Table I.
   Its three fits are to the unpolarised gas, the polarised gas, and minus the spin stiffness. *)
$include "spin_interpolation.mpl"

pw92_denominator := (rs, a, b1, b2, b3, b4) -> 2*a*(sqrt(rs)*(b1 + b3*rs) + rs*(b2 + b4*rs)):

pw92_g := (rs, a, a1, b1, b2, b3, b4) ->
  -2*a*(1 + a1*rs) * log1p(1/pw92_denominator(rs, a, b1, b2, b3, b4)):

# rs times the derivative of pw92_g by rs.
pw92_g_slope := proc(rs, a, a1, b1, b2, b3, b4)
  local Q;
  Q := pw92_denominator(rs, a, b1, b2, b3, b4);
  2*a*((1 + a1*rs)*pw92_denominator(rs, a, b1/2, b2, 3*b3/2, 2*b4)/(Q*(1 + Q)) - a1*rs*log1p(1/Q))
end proc:

# alpha_1, and beta_1 to beta_4
PW92_FITS := [[0.21370, 7.5957, 3.5876, 1.6382, 0.49294],
              [0.20548, 14.1189, 6.1977, 3.3662, 0.62517],
              [0.11125, 10.357, 3.6231, 0.88026, 0.49671]]:

# Fit k in the form g. Versions of PW92 differ in how they round the three amplitudes.
pw92_fit := proc(g, amplitudes, k, rs)
  local row;
  row := PW92_FITS[k];
  g(rs, amplitudes[k], row[1], row[2], row[3], row[4], row[5])
end proc:

pw92_form := proc(g, amplitudes, curvature, point)
  local fit;
  fit := k -> pw92_fit(g, amplitudes, k, point:-rs);
  vosko_wilk(fit(1), fit(2), -fit(3)/curvature, point)
end proc:
