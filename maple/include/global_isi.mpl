(* The variables of isi.mpl from integrated ingredients, for ISI and revISI. *)
$include "isi.mpl"
$include "interpolation.mpl"

# form(Delta, nu, omega), or `weak` where E_GL2 is so small that nu^2 might overflow.
in_isi_variables := proc(form, weak, w0, gl2, winf, wprime)
  local Delta;
  Delta := w0 - winf;
  piecewise(Delta <= 0, without_range(Delta, wprime),
            -gl2*(Delta + wprime) < 10^(-30)*Delta^2, weak,
            form(Delta, 1/steepness(Delta, gl2), softness(Delta, wprime)))
end proc:
