(* name: mgga_x_r2scan
   Regularised and restored SCAN exchange.
   reference: J. W. Furness, A. D. Kaplan, J. Ning, J. P. Perdew, J. Sun,
              J. Phys. Chem. Lett. 11, 8208 (2020) *)

params := [k1 = 0.065, eta = 0.001, dp2 = 0.361, c1 = 0.667, c2 = 0.8, d = 1.24]:

H0 := 1.174:
A1 := 4.9479:
COEFFICIENTS := [1, -0.667, -0.4445555, -0.663086601049, 1.451297044490, -0.887998041597,
                 0.234528941479, -0.023185843322]:

# Between one orbital, where it is 1, and the uniform gas, where it is 0.
switching := a -> piecewise(a <= 0, exp(-c1*a/(1 - a)),
                            a <= 2.5, add(COEFFICIENTS[i + 1]*a^i, i = 0..7),
                            -d*exp(c2/(1 - a))):

# These restore the second-order gradient expansion.
C_ETA := 20/27 + 5*eta/3:
C_2 := -(1 - H0)*add(i*COEFFICIENTS[i + 1], i = 1..7):

enhancement := proc(channel)
  local p, h1, alpha;
  p := channel:-p;
  h1 := 1 + k1 - k1^2/(k1 + p*(10/81 + C_ETA*C_2*exp(-p^2/dp2^4)));
  alpha := channel:-alpha/(1 + 5/3*eta*p);
  (h1 + switching(alpha)*(H0 - h1)) * (-expm1(-A1/sqrt(channel:-s)))
end proc:

zk := point -> spin_scaled_exchange(enhancement, point):
