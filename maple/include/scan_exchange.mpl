(* The enhancement factor that SCAN and r2SCAN share. *)
$include "pbe_form.mpl"
$include "scan_switch.mpl"

SCAN_H0 := 1.174:
SCAN_MU := 10/81:

# Below this p the exponential is 0 in doubles.
scan_g := p -> piecewise(p > 10^(-9), -expm1(-4.9479*p^(-1/4)), 1):

# h1 is the factor of a slowly varying density, and f is the switch.
scan_form := (h1, f, p) -> (h1 + f*(SCAN_H0 - h1))*scan_g(p):
