(* ISI at each point: Eqs. 6 and 7 of S. Jana, S. Śmiga, L. A. Constantin, P. Samal,
   J. Phys. Chem. A 127, 8685 (2023). Exchange drops out of w_0 - w_inf. *)
$include "isi.mpl"

# gl2, winf_correlation and wprime give energies per particle at a point. Delta counts as zero
# below 1e-12 of scale(point). Where `flat` holds, gl2 is -infinity and Eq. 10 is the result.
acsc := proc(gl2, winf_correlation, wprime, scale, flat, point)
  local here, Delta, x;
  here := Record[point]('p' = piecewise(flat, 0, point:-p), 'z' = piecewise(flat, 0, point:-z));
  Delta := -winf_correlation(here);
  x := -4*gl2(here);
  piecewise(Delta > 10^(-12)*abs(scale(here)) and x > 0,
            isi_correlation(Delta, piecewise(flat, 0, Delta/x), wprime(here)/Delta), 0)
end proc:
