"""How long users' functionals take to build, from an empty cache."""

import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
SOURCES = [
    "examples/functionals/gga_x_b88.mpl",
    "maple/gga_c_pbe.mpl",
    "examples/functionals/mgga_x_r2scan.mpl",
    "maple/mgga_c_tpss.mpl",
    "examples/functionals/mgga_xc_revtpss.mpl",
]


def main() -> None:
    for source in SOURCES:
        with tempfile.TemporaryDirectory() as cache:
            command = [sys.executable, "-m", "acii_xc", "compile", str(ROOT / source)]
            environment = os.environ | {"ACII_XC_CACHE": cache}
            start = time.perf_counter()
            subprocess.run(command, env=environment, check=True, capture_output=True)
            print(f"{source}: {time.perf_counter() - start:.1f} s")


if __name__ == "__main__":
    main()
