(* UEG-ISI, and what genISI and genISI2 build on it: Eqs. 5-11 of L. A. Constantin, S. Śmiga,
   F. Della Sala, Phys. Rev. B 109, 235129 (2024). *)
$include "interpolation.mpl"

UEG_D := 3.5:

ueg_c := (Delta, wprime) -> ((1 + UEG_D)/(2*softness(Delta, wprime)))^2:

ueg_correlation := (Delta, wprime) ->
  piecewise(Delta > 0, -Delta*saturate(root_rise(ueg_c(Delta, wprime))/(1 + UEG_D)),
            without_range(Delta, wprime)):

ueg_at_one := proc(Delta, wprime)
  local c, t;
  c := ueg_c(Delta, wprime);
  t := root_rise(c)/(1 + UEG_D);
  piecewise(Delta > 0, -Delta*(saturate(t) + c/(2*(1 + UEG_D)*sqrt(1 + c)*(1 + t)^2)),
            without_range(Delta, wprime))
end proc:

# The product r p of Eq. 11, kept finite.
damping := (w0, gl2, winf) -> (w0/winf)^2*(2*max(gl2, HUGE*winf)/winf):

# What genISI and genISI2 add to UEG-ISI vanishes as E_GL2 goes to -infinity.
unless_metallic := (gl2, winf, term) -> piecewise(gl2 < HUGE*winf, 0, term):
