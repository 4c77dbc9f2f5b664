(* The two limits between which SCAN and r2SCAN interpolate their correlation.
   The equations are those of the supplement to Phys. Rev. Lett. 115, 036402 (2015). *)
$include "lda_c_pw_mod.mpl"
$include "gradient_correction.mpl"
$include "scan_switch.mpl"

SCAN_BETA := 0.06672455060314922:
SCAN_CHI := 0.12802585262625815:
SCAN_B1C := 0.0285764:
SCAN_B2C := 0.0889:
SCAN_B3C := 0.125541:

# eps + scale ln[1 + w (1 - g)] as one logarithm, where w = local_excess(eps, scale).
scan_logarithm := proc(scale, w, y)
  local g;
  g := (1 + 4*y)^(-1/4);
  -scale*log1p(w*g/(1 + w*(1 - g)))
end proc:

# At alpha = 1. r2SCAN takes `shift`/w from SCAN's A t^2.
scan_slowly_varying := proc(shift, point)
  local scale, w;
  scale := PBE_GAMMA*spin_phi(point)^3;
  w := local_excess(pw92(point), scale);
  scan_logarithm(scale, w,
                 (SCAN_BETA/PBE_GAMMA*beta_decline(point:-rs)*screened_gradient2(point) - shift)/w)
end proc:

# At alpha = 0: a local energy, its dependence on spin, and the two with the gradient.
scan_local := rs -> -SCAN_B1C/(1 + SCAN_B2C*sqrt(rs) + SCAN_B3C*rs):

scan_spin_factor := point -> (1 - 2.363*(spin_mean(point, 4/3) - 1))*(1 - point:-zeta^12):

scan_one_orbital := point -> scan_spin_factor(point)
  * scan_logarithm(SCAN_B1C, local_excess(scan_local(point:-rs), SCAN_B1C), SCAN_CHI*point:-p):

scan_interpolation := (f, slowly_varying, point) ->
  slowly_varying + f*(scan_one_orbital(point) - slowly_varying):
