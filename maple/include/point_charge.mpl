(* The point-charge-plus-continuum model's coefficients.
   M. Seidl, J. P. Perdew, S. Kurth, Phys. Rev. A 62, 012502 (2000) *)

A_PC := -9/10*(4*Pi/3)^(1/3):
C_PC := sqrt(3*Pi)/2:
MU_PC := -3^(1/3)*(2*Pi)^(2/3)/35:

local_winf := point -> A_PC * point:-n^(1/3):
local_wprime := point -> C_PC * point:-n^(1/2):
