(* name: spl2
   Two SPL terms, for Hartree-Fock orbitals. gl2 is E_MP2, and winf is the PC model's.
   reference: T. J. Daas et al., J. Phys. Chem. Lett. 12, 4867 (2021) *)
$include "interpolation.mpl"

B2 := 0.117:
M2 := 10.68:

# The first term's weight. It is negative on the physical side of the model's pole.
first_weight := (w0, gl2, winf, wprime) -> 1.1472*winf - 1.7397*w0 - M2:

spl2 := proc(alpha, share, m1, gl2)
  local b1;
  b1 := (4*max(gl2, -HUGE) - B2*M2)/m1;
  m1*saturate(share*root_rise(alpha*b1)) + M2*saturate(share*root_rise(alpha*B2))
end proc:

correlation := (w0, gl2, winf, wprime) -> spl2(1, 1/2, first_weight(w0, gl2, winf, wprime), gl2):
integrand := (alpha, w0, gl2, winf, wprime) ->
  spl2(alpha, 1, first_weight(w0, gl2, winf, wprime), gl2):

formulas := [correlation, integrand, first_weight]:
