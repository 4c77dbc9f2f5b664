"""One density in three forms of file, through ``acii-xc eval``. It writes to the current folder."""

import subprocess
import sys
from pathlib import Path

import numpy as np
from numpy.typing import NDArray


def density(r: NDArray[np.float64]) -> NDArray[np.float64]:
    """Two electrons in a Gaussian orbital."""
    return np.asarray(2 * np.pi**-1.5 * np.exp(-(r**2)))


def acii_xc_eval(arguments: str) -> None:
    print(f"\n$ acii-xc eval {arguments}", flush=True)
    subprocess.run([sys.executable, "-m", "acii_xc", "eval", *arguments.split()], check=True)


r = np.geomspace(1e-4, 8, 600)
np.savetxt("radial.txt", np.column_stack([r, density(r)]), header="r rho")
acii_xc_eval("radial.txt --xc gga_x_pbe yukx1+yukc -o radial_out.csv")

count, step = 40, 0.25
points = step * (np.indices((count,) * 3) - count / 2)
rho = density(np.linalg.norm(points, axis=0))
with Path("box.cube").open("w") as cube:
    print("Two electrons\nin a box", file=cube)
    print(0, *points[:, 0, 0, 0], file=cube)
    for vector in step * np.eye(3):
        print(count, *vector, file=cube)
    np.savetxt(cube, rho.reshape(-1, 5), "%.12e")
acii_xc_eval("box.cube --isolated --xc yukx1+yukc -o potential.cube")

np.savez("points.npz", weights=np.full(rho.shape, step**3), rho=rho, gradient=-2 * points * rho)
acii_xc_eval("points.npz --xc gga_x_pbe -o points_out.npz")
