(* A function that Maple has and the generator builds from its own. Every source includes this.
   Maple protects the name, so leave this file out when you run a source there. *)

odd_extension := (f, x) -> piecewise(x < 0, -1, 1) * f(abs(x)):

tanh := x -> odd_extension(a -> -expm1(-2*a)/(2 + expm1(-2*a)), x):
