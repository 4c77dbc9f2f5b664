(* name: mgga_x_br89
   Becke-Roussel exchange. It shows the Laplacian, and the root of an equation.
   reference: A. D. Becke, M. R. Roussel, Phys. Rev. A 39, 3761 (1989) *)

params := [gamma = 0.8]:

# The hole is a hydrogen atom's density, displaced so that it has the exact curvature Q.
# Eq. 21 for the displacement x is turned upside down here, so that Q may pass through 0.
br89_enhancement := proc(channel)
  local curvature, x;
  curvature := (6*Pi)^(2/3)*(channel:-q - 3/10*gamma*channel:-alpha);
  x := fsolve((x - 2)*exp(2*x/3) = curvature*x, x = 0..100);
  (Pi/2)^(1/3)/A_X*exp(x/3)*(-expm1(-x)/x - exp(-x)/2)
end proc:

zk := point -> spin_scaled_exchange(br89_enhancement, point):
