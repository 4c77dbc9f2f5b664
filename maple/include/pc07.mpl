(* A closed shell's alpha from its gradient and Laplacian, in place of its orbitals.
   J. P. Perdew, L. A. Constantin, Phys. Rev. B 75, 155109 (2007), with the parameters of
   D. Mejía-Rodríguez, S. B. Trickey, Phys. Rev. A 96, 052512 (2017) *)

params := [a = 1.784720, b = 0.258304]:

# {[1 + exp(u)]/[exp(v) + exp(u)]}^b with u = a/(a - z) and v = a/z, in exponentials that decay.
pc07_rise := proc(z)
  local u, gap;
  u := a/(a - z);
  gap := a/z - u;
  exp(at_most(b*(ln((1 + exp(-abs(u)))/(1 + exp(-abs(gap)))) - max(gap, 0)), 0))
end proc:

# Within these margins of its ends, the rise is 0 or 1 in doubles.
pc07_switch := z -> piecewise(z < 10^(-10), 0, z > a - 10^(-10), 1, pc07_rise(z)):

# z is what the damped fourth-order gradient expansion has above the bound of one orbital.
pc07_alpha := proc(p, q)
  local bound, fourth, z;
  bound := 5/3*p;
  fourth := 8/81*q^2 - p*q/9 + 8/243*p^2;
  z := (1 + 5/27*p + 20/9*q + fourth)/sqrt(1 + (fourth/(1 + bound))^2) - bound;
  z*pc07_switch(z)
end proc:
