(* name: gga_x_am05
   Armiento-Mattsson exchange. It shows a special function, LambertW.
   reference: R. Armiento, A. E. Mattsson, Phys. Rev. B 72, 085108 (2005) *)

params := [alpha = 2.804, c = 0.7168]:

# The factor of the Airy gas far inside its edge. xi is a point's scaled distance from the edge.
airy_enhancement := proc(s)
  local xi;
  xi := (3/2*LambertW(s^(3/2)/(2*sqrt(6))))^(2/3);
  Pi/3*s/(xi*(((4/3)^(1/3)*2*Pi/3)^4 + xi^2)^(1/4))
end proc:

am05_enhancement := proc(channel)
  local p, interior;
  p := channel:-p;
  interior := 1/(1 + alpha*p);
  interior + alpha*p*interior*(1 + c*p)/(1 + c*p/airy_enhancement(channel:-s))
end proc:

zk := point -> spin_scaled_exchange(am05_enhancement, point):
