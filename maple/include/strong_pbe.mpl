(* The low-density limit of PBE correlation and its next term.
   M. Seidl, J. P. Perdew, S. Kurth, Phys. Rev. A 62, 012502 (2000) *)
$include "pbe_constants.mpl"
$include "point_charge.mpl"

strong_d0 := point -> 0.4335 + spin_f(point)*(0.0262*point:-zeta^4 - 0.1310):

# beta phi^3 t^2 r_s/d0, in which k_F r_s is a constant.
strong_y := point ->
  beta * Pi/4 * (point:-kF*point:-rs) * point:-p * spin_phi(point)/strong_d0(point):

pbe_winf_correlation := proc(point)
  local y;
  y := strong_y(point);
  -strong_d0(point)/point:-rs/(1 + y*(1 + y))
end proc:

pbe_wprime := proc(point)
  local y;
  y := strong_y(point);
  0.75 * point:-rs^(-3/2) * (1 + y*(2 + 3*y))/(1 + y*(1 + y))^2
end proc:
