(* name: lda_c_pw_mod
   Perdew-Wang 1992 correlation of the uniform gas, with unrounded constants.
   reference: J. P. Perdew, Y. Wang, Phys. Rev. B 45, 13244 (1992) *)

pw92_g := (rs, a, a1, b1, b2, b3, b4) ->
  -2*a*(1 + a1*rs) * log1p(1/(2*a*(sqrt(rs)*(b1 + b3*rs) + rs*(b2 + b4*rs)))):

pw92_paramagnetic := rs -> pw92_g(rs, 0.0310907, 0.21370, 7.5957, 3.5876, 1.6382, 0.49294):
pw92_ferromagnetic := rs -> pw92_g(rs, 0.01554535, 0.20548, 14.1189, 6.1977, 3.3662, 0.62517):
pw92_stiffness := rs -> -pw92_g(rs, 0.0168869, 0.11125, 10.357, 3.6231, 0.88026, 0.49671):

# f''(0)
SPIN_F_CURVATURE := 4/(9*(2^(1/3) - 1)):

pw92 := proc(point)
  local rs, f, weight;
  rs := point:-rs;
  f := spin_f(point);
  weight := f*point:-zeta^4;
  (1 - weight)*pw92_paramagnetic(rs) + weight*pw92_ferromagnetic(rs)
  + (f - weight)*pw92_stiffness(rs)/SPIN_F_CURVATURE
end proc:

prefactor := pw92:
zk := pw92:
