"""A pylibxc script. Its import has changed, and it has gained a functional that Libxc lacks."""

import numpy as np

from acii_xc import pylibxc  # was: import pylibxc

# The hydrogen atom. The spin-down components stay 0.
r, step = np.linspace(0, 25, 5001, retstep=True)
n = np.exp(-2 * r) / np.pi
inp = {"rho": np.outer(n, [1, 0]), "sigma": np.outer(4 * n**2, [1, 0, 0])}
inp["tau"] = inp["rho"] / 2

for name in ("LDA_X", "GGA_X_PBE", "MGGA_X_TPSS", "MGGA_XC_TPSS_ACSC"):
    ret = pylibxc.LibXCFunctional(name, "polarized").compute(inp, do_vxc=False)
    print(f"{name:18} {4 * np.pi * step * np.sum(r**2 * n * ret['zk'][:, 0]):.6f}")
