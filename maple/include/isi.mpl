(* The correlation energy of the interaction-strength interpolation, free of cancellation.
   M. Seidl, J. P. Perdew, S. Kurth, Phys. Rev. Lett. 84, 5070 (2000)

   Delta = W_0 - W_inf, omega = W'_inf/Delta and nu = Delta/(-4 E_GL2).
   nu = 0 is the limit E_GL2 = -infinity. *)

isi_u := (nu, omega) -> 1/(nu + sqrt(nu^2 + omega^2)):

# h = 1/2 - (u - log1p(u))/u^2 for small u, from log1p(u) = 2 arctanh(v) with v = u/(2 + u).
isi_h_series := proc(u)
  local v, q;
  v := u/(2 + u);
  q := v^2;
  v/2*(1 + (1 - v)^2*(1/3 + q*(1/5 + q*(1/7 + q*(1/9 + q*(1/11 + q*(1/13 + q/15)))))))
end proc:

isi_correlation := proc(Delta, nu, omega)
  local u, remainder;
  u := isi_u(nu, omega);
  remainder := u - log1p(u);
  -2*Delta*(omega^2*piecewise(u < 1/5, u^2*isi_h_series(u), u^2/2 - remainder)
            + nu*piecewise(u < 1/5, u^2*(1/2 - isi_h_series(u)), remainder))
end proc:
