(* The Yukawa ingredient is y = alpha^2 u/(4 pi n^(1/3)), where u is the density's potential
   screened by kappa = alpha n^(1/3). A source that reads y sets `yukawa_alpha`. *)

YUKAWA_A := (3*Pi^2)^(1/3):

# YUKc: its screening, and its factor on a local correlation energy.
YUKC_ALPHA := 2*YUKAWA_A:
yukc_factor := y -> 6/(5 + y):
