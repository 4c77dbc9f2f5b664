(* The variables that a functional reads from its `point`. Every source includes this file.
   Its inputs have passed csrc/block/screen.h: they are finite, and densities are positive. *)
$include "elementary.mpl"

# Far outside the physical range. They keep every output finite.
REDUCED_MAX := 5/3 * 10^20:
REDUCED_MIN := 10^(-40):
TOTAL_TAU_MIN := 10^(-45):

# One-orbital regions have tau = tau_W, and must not switch on rounding.
TAU_MARGIN := 1 - 10^(-10):

# There rounding must not take alpha to 0 or z to 1, where printed formulas have poles and roots.
# So both stay just inside, as does any alpha or z that a source forms from tau.
LEAST_ALPHA := 10^(-30):
TAU_ROUNDING := 2*10^(-15):

# Below this share of the uniform gas's tau, every orbital is stationary, as in the middle of H2.
# There sigma and tau are rounding noise, so the point counts as a one-orbital one.
STATIONARY_TAU := 10^(-12):

A_X := 3*(3*Pi^2)^(1/3)/(4*Pi):
fermi_wavevector := n -> (3*Pi^2*n)^(1/3):
wigner_seitz_radius := n -> (3/(4*Pi*n))^(1/3):
uniform_tau := n -> 3/10 * fermi_wavevector(n)^2 * n:
reduced_gradient := p -> sqrt(at_least(p, REDUCED_MIN)):
uniform_exchange := point -> -A_X * point:-n^(1/3):
thomas_fermi_prefactor := point -> 3/10 * point:-kF^2:

# What does not depend on spin. Where tau < tau_W, or `one_orbital` holds, tau_W stands in for tau.
reduced_variables := proc(n, sigma, tau, one_orbital)
  local kF, tau_w, tau_unif, raised, w, t, alpha;
  kF := fermi_wavevector(n);
  tau_w := sigma/(8*n);
  tau_unif := uniform_tau(n);
  raised := one_orbital or tau/tau_unif < max(TAU_MARGIN*sigma/(8*n*tau_unif), STATIONARY_TAU);
  w := at_most(sigma, REDUCED_MAX*8*n*tau_unif)/(8*n*tau_unif);
  t := at_most(tau, REDUCED_MAX*tau_unif)/tau_unif;
  alpha := at_least(piecewise(raised, 0, t - w), LEAST_ALPHA);
  Record('n' = n, 'sigma' = sigma, 'raised' = raised,
         'tau' = at_least(piecewise(raised, tau_w, tau), (1 + TAU_ROUNDING)*tau_w),
         'kF' = kF, 'rs' = wigner_seitz_radius(n), 'p' = 3/5*w, 's' = reduced_gradient(3/5*w), 'alpha' = alpha,
         'z' = at_most(piecewise(raised, piecewise(sigma > 0, 1, 0), w/t), 1 - TAU_ROUNDING))
end proc:

with_laplacian := (point, lapl) -> Record[point](
  'lapl' = lapl, 'q' = at_least(at_most(lapl/(4*point:-kF^2*point:-n), REDUCED_MAX), -REDUCED_MAX)):

# A spin channel, seen as the closed shell of twice its density. `share` is 1 + zeta or 1 - zeta.
spin_channel := proc(closed_shell, n_total, occupied, y, eta)
  local n, p, alone;
  n := closed_shell:-n/2;
  p := 2^(2/3) * closed_shell:-p;
  # The channel's own density, fully polarised, for the local and GGA terms of a correction.
  alone := Record('n' = n, 'kF' = fermi_wavevector(n), 'rs' = wigner_seitz_radius(n),
                  'sigma' = closed_shell:-sigma/4, 'p' = p, 's' = reduced_gradient(p), 'zeta' = 1,
                  'up' = Record('share' = 2, 'occupied' = true),
                  'down' = Record('share' = 0, 'occupied' = false));
  Record[closed_shell]('share' = closed_shell:-n/n_total, 'occupied' = occupied, 'alone' = alone,
                       'y' = y, 'eta' = eta)
end proc:

unpolarized_point := proc(raw)
  local total, channel;
  total := with_laplacian(reduced_variables(raw:-rho, raw:-sigma, raw:-tau, false), raw:-lapl);
  channel := spin_channel(total, raw:-rho, true, raw:-y, raw:-eta);
  Record[total]('zeta' = 0, 'xi2' = 0, 'up' = channel, 'down' = channel, 'y' = raw:-y,
                'sigma_mixed' = raw:-sigma/4)
end proc:

polarized_point := proc(raw)
  local a, b, n, doubled, up, down, tau, one_orbital, total, zeta, spin_gradient;
  a := raw:-rho_up;
  b := raw:-rho_down;
  n := positive(a + b);
  doubled := (rho, sigma, tau, lapl) ->
    with_laplacian(reduced_variables(2*rho, 4*sigma, 2*tau, false), 2*lapl);
  up := spin_channel(doubled(a, raw:-sigma_up, raw:-tau_up, raw:-lapl_up),
                     n, raw:-occupied_up, raw:-y_up, raw:-eta_up);
  down := spin_channel(doubled(b, raw:-sigma_down, raw:-tau_down, raw:-lapl_down),
                       n, raw:-occupied_down, raw:-y_down, raw:-eta_down);
  # An empty channel's tau is 0 but is not raised, so the total keeps its derivative by it.
  tau := (piecewise(up:-raised and up:-occupied, up:-sigma/(8*up:-n), 2*raw:-tau_up)
          + piecewise(down:-raised and down:-occupied, down:-sigma/(8*down:-n), 2*raw:-tau_down))/2;
  one_orbital := up:-raised and down:-raised and not (up:-occupied and down:-occupied);
  total := reduced_variables(n, at_least(raw:-sigma_up + raw:-sigma_down + 2*raw:-sigma_mixed, 0),
                             min(tau, REDUCED_MAX*uniform_tau(n)),
                             one_orbital or tau < TOTAL_TAU_MIN);
  zeta := (a - b)/n;
  # Formed from zeta, these would lose their digits near full polarisation.
  prefer(1 + zeta, up:-share);
  prefer(1 - zeta, down:-share);
  prefer(1 - zeta^2, up:-share*down:-share);
  spin_gradient := b^2*raw:-sigma_up + a^2*raw:-sigma_down - 2*a*b*raw:-sigma_mixed;
  Record[with_laplacian(total, raw:-lapl_up + raw:-lapl_down)](
    'zeta' = zeta, 'up' = up, 'down' = down, 'y' = raw:-y, 'sigma_mixed' = raw:-sigma_mixed,
    'xi2' = min(at_least(spin_gradient, 0)/(n^4*total:-kF^2), REDUCED_MAX))
end proc:

# The sum of term(channel) over the occupied channels.
spin_sum := (term, point) ->
  piecewise(point:-up:-occupied, term(point:-up), 0)
  + piecewise(point:-down:-occupied, term(point:-down), 0):

# [(1 + zeta)^k + (1 - zeta)^k]/2
spin_mean := (point, k) -> spin_sum(channel -> channel:-share^k, point)/2:

spin_phi := point -> spin_mean(point, 2/3):
spin_f := point -> (spin_mean(point, 4/3) - 1)/(2^(1/3) - 1):

# E[up, down] = (E[2 up] + E[2 down])/2, for the enhancement factor F(channel).
spin_scaled_exchange := (F, point) ->
  spin_sum(channel -> channel:-n * uniform_exchange(channel) * F(channel), point)/(2*point:-n):

# The same for the kinetic energy, whose local value is that of Thomas and Fermi.
spin_scaled_kinetic := (F, point) ->
  spin_sum(channel -> channel:-n * thomas_fermi_prefactor(channel) * F(channel), point)/(2*point:-n):

# What `enhancement` divides by, unless a source says otherwise.
prefactor := uniform_exchange:
