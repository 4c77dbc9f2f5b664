(* The share of the uniform gas's exchange that the interaction erfc(omega r)/r keeps.
   P. M. W. Gill, R. D. Adamson, J. A. Pople, Mol. Phys. 88, 1005 (1996) *)

# b is k_F/omega. Below 1 the closed form cancels, and its Taylor series takes over.
attenuation := b -> piecewise(
  b < 1, add(-2*(-b^2)^k/((2*k + 1)*factorial(k + 2)), k = 1..16),
  1 - 4/(3*b)*(sqrt(Pi)*erf(b) + ((1 - 1/(2*b^2))*exp(-b^2) + 1/(2*b^2) - 3/2)/b)):

# A negative omega has no value, so it is reported.
short_range_share := (kF, omega) -> piecewise(omega > 0, attenuation(kF/omega), omega = 0, 1, 0/0):
