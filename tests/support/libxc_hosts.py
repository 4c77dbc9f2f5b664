"""The small C host, built against real copies of Libxc, and the ways to run it."""

import os
import subprocess
import sys
from itertools import combinations_with_replacement
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pyscf
import pytest

from acii_xc import Functional
from acii_xc._base import layout
from acii_xc._stand_in import environment
from acii_xc._stand_in.requests import requests_for
from support import ROOT, random_points, run

ACII_XC = [sys.executable, "-m", "acii_xc"]
INPUTS = ("rho", "sigma", "lapl", "tau")
FIELDS = [field for k in range(4) for field in combinations_with_replacement(INPUTS, k)]
UNTOUCHED = 12345
LIBXCS = [
    "pyscf",
    pytest.param("debian", marks=pytest.mark.system),
    *(pytest.param(each, marks=pytest.mark.full) for each in ("5.1.0", "6.2.2", "7.0.0")),
]


def prefix_of(libxc, folder):
    """Versions that neither PySCF nor Debian has come from conda-forge."""
    if libxc == "pyscf":
        return Path(pyscf.__file__).parent / "lib/deps"
    if libxc == "debian":
        return Path("/usr")
    package = f"libxc{'-c' if libxc >= '6' else ''}={libxc}"
    run("micromamba", "create", "-qy", "--no-deps", "-c", "conda-forge", "-p", folder, package)
    return folder


def build_host(prefix, program, libraries=("-lxc",), source=ROOT / "tests/stand_in/host.c"):
    folders = [f"-I{prefix}/include", f"-L{prefix}/lib", f"-Wl,-rpath,{prefix}/lib"]
    options = ["-O1", "-fopenmp", "-Wall", "-Werror", *folders, "-Wl,--no-as-needed"]
    run("cc", source, "-o", program, *options, *libraries, "-lm")
    return program


def served(define=(), replace=(), accelerate=False, **params):
    """The variables that `acii-xc run` would set. Tests that need no more save its start-up."""
    requests = requests_for(define, replace, accelerate, params.items())
    return environment.applied(environment.variables(requests), {})


def points_for(spin, count, **ranges):
    ranges = {"density": (1e-4, 1e3), "s": (0.05, 3)} | ranges
    return random_points(Functional("TPSS+r2SCAN-L", spin), count, **ranges)


class Listed(NamedTuple):
    name: str
    family: int
    kind: int
    flags: int
    title: str
    reference: str
    params: dict


class Host:
    def __init__(self, program):
        self.program = program
        self.errors = ""

    def start(self, arguments, variables, launcher=()):
        command = list(map(str, [*launcher, self.program, *arguments]))
        variables = os.environ | {"OMP_NUM_THREADS": "1"} | (variables or {})
        done = subprocess.run(command, env=variables, capture_output=True, timeout=200)
        self.errors = done.stderr.decode("ascii")
        return done

    def listed(self, variables=None):
        done = self.start(["list"], variables)
        assert done.returncode == 0, self.errors
        rows = (line.split("\t") for line in done.stdout.decode().splitlines())
        return {
            int(row[0]): Listed(
                row[1], *map(int, row[2:5]), *row[5:7], dict(each.split("=") for each in row[7:])
            )
            for row in rows
        }

    def arguments(self, functionals, points, order=1, batch=10**6):
        path = self.program.with_name(f"points-{os.getpid()}")
        path.write_bytes(b"".join(points[name].tobytes() for name in INPUTS))
        return [path, f"{path}.out", points["rho"].ndim, order, batch, *functionals]

    def evaluate(self, functionals, points, variables=None, **options):
        """For each functional, the outputs that Libxc or we have written."""
        arguments = self.arguments(functionals, points, **options)
        assert self.start(arguments, variables).returncode == 0, self.errors
        count = len(points["rho"])
        widths = {name: points[name].size // count for name in INPUTS}
        results = []
        for arrays in np.fromfile(arguments[1]).reshape(len(functionals), len(FIELDS), -1):
            results.append({})
            for field, array in zip(FIELDS, arrays, strict=True):
                width = len(list(layout.components(field, widths)))
                assert np.all(array[count * width :] == UNTOUCHED)
                if array[0] != UNTOUCHED:
                    shape = (count, width) if width > 1 else count
                    results[-1][layout.field_name(field)] = array[: count * width].reshape(shape)
        return results
