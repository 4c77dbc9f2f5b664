(* The TPSS self-interaction correction of a GGA energy per particle eps(point).
   J. Tao, J. P. Perdew, V. N. Staroverov, G. E. Scuseria, Phys. Rev. Lett. 91, 146401 (2003) *)

params := [c0 = 0.53, d_tpss = 2.8]:

tpss_c_uniform := zeta -> c0 + zeta^2*(0.87 + zeta^2*(0.50 + 2.26*zeta^2)):
tpss_c := point -> tpss_c_uniform(point:-zeta) * (1/(1 + point:-xi2*spin_mean(point, -4/3)))^4:

# R = eps (1 + C z^2) - (1 + C) z^2 sum(n_s/n eps_s), regrouped around excess = eps - eps_s.
# Beside an empty channel the excess is exactly 0, and keeps its derivatives for that channel's sake.
pkzb_form := proc(eps, limited, point)
  local total, both, held, excess;
  total := eps(point);
  both := point:-up:-occupied and point:-down:-occupied;
  held := gap -> piecewise(both, gap, at_most(at_least(gap, 0), 0));
  excess := channel ->
    channel:-share/2 * limited(piecewise(channel:-occupied, held(total - eps(channel:-alone)), total));
  total*(1 - point:-z^2) + (1 + tpss_c(point)) * point:-z^2 * (excess(point:-up) + excess(point:-down))
end proc:

# R without the maximum, for the strong-interaction limits.
pkzb_corrected := (eps, point) -> pkzb_form(eps, excess -> excess, point):

# T = R (1 + d R z^3)
tpss_form := (R, point) -> R*(1 + d_tpss*R*point:-z^3):

# With max(eps_s, eps) in R. At a tie min takes its first argument, and the two tie beside an empty
# channel. As that channel fills, a GGA such as PBE rises above eps_s, but its GL2 limit falls.
tpss_corrected := (eps, point) -> tpss_form(pkzb_form(eps, excess -> min(0, excess), point), point):
tpss_corrected_limit := (eps, point) ->
  tpss_form(pkzb_form(eps, excess -> min(excess, 0), point), point):
