"""How long users' functionals take to build, from an empty cache: the best of three."""

import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
SOURCES = [
    "maple/standard/gga_x_b88.mpl",
    "maple/standard/gga_c_pbe.mpl",
    "maple/standard/mgga_x_r2scan.mpl",
    "maple/standard/mgga_c_tpss.mpl",
    "examples/functionals/mgga_x_br89.mpl",
]


def seconds(source: str) -> float:
    with tempfile.TemporaryDirectory() as cache:
        command = [sys.executable, "-m", "acii_xc", "compile", str(ROOT / source)]
        environment = os.environ | {"ACII_XC_CACHE": cache}
        start = time.perf_counter()
        subprocess.run(command, env=environment, check=True, capture_output=True)
        return time.perf_counter() - start


def main() -> None:
    rounds = [[seconds(source) for source in SOURCES] for _ in range(3)]
    for source, *times in zip(SOURCES, *rounds, strict=True):
        print(f"{source}: {min(times):.1f} s (at worst {max(times):.1f})")


if __name__ == "__main__":
    main()
