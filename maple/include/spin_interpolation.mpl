(* From the uniform gas's correlation at zeta = 0 and 1 to that at any polarisation. *)

# f''(0)
SPIN_F_CURVATURE := 4/(9*(2^(1/3) - 1)):

# U. von Barth, L. Hedin, J. Phys. C 5, 1629 (1972)
barth_hedin := (paramagnetic, ferromagnetic, point) ->
  (1 - spin_f(point))*paramagnetic + spin_f(point)*ferromagnetic:

# `slope` is the spin stiffness over f''(0).
# S. H. Vosko, L. Wilk, M. Nusair, Can. J. Phys. 58, 1200 (1980)
vosko_wilk := proc(paramagnetic, ferromagnetic, slope, point)
  local f, weight;
  f := spin_f(point);
  weight := f*point:-zeta^4;
  (1 - weight)*paramagnetic + weight*ferromagnetic + (f - weight)*slope
end proc:
