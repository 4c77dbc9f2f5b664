(* Eq. 4.4 of S. H. Vosko, L. Wilk, M. Nusair, Can. J. Phys. 58, 1200 (1980). *)
$include "spin_interpolation.mpl"

VWN_A := 0.0310907:

# The logarithms of x^2/X and (x - x0)^2/X are written so that they keep their digits at low density.
vwn_fit := proc(rs, b, c, x0)
  local x, Q, weight;
  x := sqrt(rs);
  Q := sqrt(4*c - b^2);
  weight := b*x0/(x0^2 + b*x0 + c);
  weight*log1p(((b + 2*x0)*x + c - x0^2)/(x - x0)^2) - log1p((b*x + c)/rs)
  + 2*(b - weight*(b + 2*x0))/Q*arctan(Q/(2*x + b))
end proc:
