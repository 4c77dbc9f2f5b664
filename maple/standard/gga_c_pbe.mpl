(* name: gga_c_pbe
   Perdew-Burke-Ernzerhof correlation.
   reference: J. P. Perdew, K. Burke, M. Ernzerhof, Phys. Rev. Lett. 77, 3865 (1996) *)
$include "lda_c_pw_mod.mpl"
$include "pbe_constants.mpl"

# Variants such as revTPSS let it depend on the density.
pbe_beta := point -> beta:

# eps_LDA + H as one logarithm of positive terms, which does not cancel at any gradient.
# With A = beta/(gamma G), the paper's A t^2 is T/G.
pbe_correlation := proc(point)
  local scale, G, T;
  scale := PBE_GAMMA*spin_phi(point)^3;
  G := expm1(-pw92(point)/scale);
  T := pbe_beta(point)/PBE_GAMMA*screened_gradient2(point);
  -scale*log1p(G^3/(G^2 + (1 + G)*T*(G + T)))
end proc:

zk := pbe_correlation:
