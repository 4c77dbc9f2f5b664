(* Functions that Maple has and the generator builds from its own. Every source includes this.
   Maple protects these names, so leave this file out when you run a source there. *)

odd_extension := (f, x) -> piecewise(x < 0, -1, 1) * f(abs(x)):

arcsinh := x -> odd_extension(a -> log1p(a + a^2/(1 + sqrt(1 + a^2))), x):
tanh := x -> odd_extension(a -> -expm1(-2*a)/(2 + expm1(-2*a)), x):

# Three halvings bring any angle below pi/16, where 13 terms of the series are enough.
arctan := proc(x)
  local halved, t;
  halved := tangent -> tangent/(1 + sqrt(1 + tangent^2));
  t := halved(halved(halved(x)));
  8*t*(1 + add((-1)^k*(t^2)^k/(2*k + 1), k = 1..12))
end proc:
