(* The function h(x, z) of T. Van Voorhis, G. E. Scuseria, J. Chem. Phys. 109, 400 (1998). *)

# A channel's tau over the uniform gas's.
reduced_tau := channel -> channel:-alpha + 5/3*channel:-p:

# x^2 = |grad n_s|^2/n_s^(8/3), and z = 2 tau_s/n_s^(5/3) less its value in the uniform gas.
vs98_x2 := channel -> 4*(6*Pi^2)^(2/3)*channel:-p:
vs98_z := channel -> 3/5*(6*Pi^2)^(2/3)*(reduced_tau(channel) - 1):

vs98_h := proc(x2, z, alpha, d)
  local inverse, X, Z;
  inverse := 1/(1 + alpha*(x2 + z));
  X := x2*inverse;
  Z := z*inverse;
  inverse*(d[1] + X*(d[2] + d[4]*X + d[5]*Z) + Z*(d[3] + d[6]*Z))
end proc:
