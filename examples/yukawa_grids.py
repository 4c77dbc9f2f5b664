"""One Gaussian density on a radial grid and in a box, and a new functional of y tried on it."""

import numpy as np
from numpy.typing import NDArray

import acii_xc


def two_electrons(r: NDArray[np.float64]) -> NDArray[np.float64]:
    return np.asarray(2 * np.exp(-(r**2)) / np.pi**1.5)


sphere = acii_xc.RadialGrid(np.geomspace(1e-5, 10, 600))
box = acii_xc.PeriodicGrid(9 * np.eye(3), (28, 28, 28), isolated=True)
rho = two_electrons(sphere.r)
rho_in_box = two_electrons(np.linalg.norm(box.points - 4.5, axis=-1))

radial = acii_xc.evaluate("yukx1+yukc", sphere, rho)
boxed = acii_xc.evaluate("yukx1+yukc", box, rho_in_box)
print(f"radial grid   E = {radial.energy:.7f}   v(0) = {radial.potential[0]:.4f}")
print(f"isolated box  E = {boxed.energy:.7f}   v(0) = {boxed.potential[14, 14, 14]:.4f}")

y = acii_xc.yukawa.y(sphere, rho, alpha=6.0)
local = acii_xc.evaluate("lda_x", sphere, rho).energy_density
print(f"F = sqrt(y)   E = {sphere.integrate(local * np.sqrt(y)):.7f}")
print("response of YUKx1 at η = 0, 1, 3:", acii_xc.yukawa.linear_response("yukx1", [0, 1, 3]))
