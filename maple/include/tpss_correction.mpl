(* The TPSS self-interaction correction of a GGA energy per particle eps(point).
   J. Tao, J. P. Perdew, V. N. Staroverov, G. E. Scuseria, Phys. Rev. Lett. 91, 146401 (2003) *)

params := [c0 = 0.53, d_tpss = 2.8]:

tpss_c_uniform := zeta -> c0 + zeta^2*(0.87 + zeta^2*(0.50 + 2.26*zeta^2)):
tpss_c := point -> tpss_c_uniform(point:-zeta) * (1/(1 + point:-xi2*spin_mean(point, -4/3)))^4:

# R = eps (1 + C z^2) - (1 + C) z^2 sum(n_s/n eps_s), regrouped around excess = eps - eps_s.
# With one channel empty the excess is zero by definition, and not just to rounding.
pkzb_form := proc(eps, limited, point)
  local total, excess;
  total := eps(point);
  excess := channel -> channel:-share/2 * limited(total - eps(channel:-alone));
  total*(1 - point:-z^2)
  + piecewise(point:-up:-occupied and point:-down:-occupied,
              (1 + tpss_c(point)) * point:-z^2 * (excess(point:-up) + excess(point:-down)), 0)
end proc:

# R without the maximum, for the strong-interaction limits.
pkzb_corrected := (eps, point) -> pkzb_form(eps, excess -> excess, point):

# T = R (1 + d R z^3), with max(eps_s, eps) in R.
tpss_corrected := proc(eps, point)
  local R;
  R := pkzb_form(eps, excess -> min(excess, 0), point);
  R*(1 + d_tpss*R*point:-z^3)
end proc:
