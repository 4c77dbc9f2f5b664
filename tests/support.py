"""Points to test at, and the accuracy measure of docs/edges.md."""

import json
from pathlib import Path

import numpy as np

import acii_xc
from acii_xc import layout

ROOT = Path(__file__).resolve().parent.parent
NAMES = acii_xc.available()
SPINS = ("unpolarized", "polarized")
BOUNDS = (1e-12, 1e-11, 1e-10)
FIELDS = {layout.field_name(field): field for field in layout.FIELDS}


def read_lines(name):
    with (ROOT / "tests" / "reference" / name).open() as stream:
        return [json.loads(line) for line in stream]


def columns(array):
    """(N,) or (N, k) as (N, k)."""
    array = np.asarray(array, dtype=float)
    return array.reshape(len(array), -1)


def input_scales(inputs):
    scales = {name: np.abs(columns(value)) for name, value in inputs.items()}
    if "sigma" in scales and scales["sigma"].shape[1] == 3:
        scales["sigma"][:, 1] = np.sqrt(scales["sigma"][:, 0] * scales["sigma"][:, 2])
    return scales


def weighted(outputs, inputs):
    """Each output times the inputs that it is a derivative by, as (N, k) arrays."""
    scales = input_scales(inputs)
    widths = {name: scale.shape[1] for name, scale in scales.items()}
    terms = {}
    for name, value in outputs.items():
        weights = [
            np.prod([scales[v][:, i] for v, i in pairs], axis=0) if pairs else scales["rho"].sum(1)
            for pairs in layout.components(FIELDS[name], widths)
        ]
        terms[name] = columns(value) * np.transpose(weights)
    return terms


def scaled_errors(found, expected, inputs):
    """For each output, its error at each point over the largest term up to its order."""
    found, expected = (weighted({k: o[k] for k in expected}, inputs) for o in (found, expected))
    errors = {}
    for name in expected:
        lower = [v for k, v in expected.items() if len(FIELDS[k]) <= len(FIELDS[name])]
        largest = np.abs(np.hstack(lower)).max(axis=1)
        errors[name] = np.abs(found[name] - expected[name]).max(axis=1) / np.maximum(largest, 1e-300)
    return errors


def assert_close(found, expected, inputs, bounds=BOUNDS):
    for name, errors in scaled_errors(found, expected, inputs).items():
        worst = int(np.argmax(errors))
        where = {key: value[worst] for key, value in inputs.items()}
        assert errors[worst] <= bounds[len(FIELDS[name])], (name, errors[worst], where)


def assert_same_bits(found, expected):
    assert found.keys() == expected.keys()
    for name in expected:
        assert found[name].tobytes() == expected[name].tobytes(), name


def random_points(functional, count, seed=0, densities=(1e-6, 1e3), gradients=(0.05, 5)):
    """Physical points, away from the edges, with the inputs that `functional` reads."""
    rng = np.random.default_rng(seed)

    def spread(low, high, *shape):
        return np.exp(rng.uniform(np.log(low), np.log(high), (count, *shape)))

    shapes = functional.input_shapes()
    polarized = functional.spin == "polarized"
    rho = spread(*densities)
    if polarized:
        rho = rho[:, None] * (1 + rng.uniform(-0.95, 0.95, (count, 1)) * [1, -1]) / 2
    fermi = np.cbrt((6 if polarized else 3) * np.pi**2 * rho)
    slope = 2 * fermi * rho * spread(*gradients, *shapes["rho"])
    sigma = slope**2
    tau = sigma / (8 * rho) + 0.3 * fermi**2 * rho * spread(0.05, 8, *shapes["rho"])
    if polarized:
        mixed = slope.prod(axis=1) * rng.uniform(-0.9, 0.95, count)
        sigma = np.column_stack([sigma[:, 0], mixed, sigma[:, 1]])
    points = {"rho": rho, "sigma": sigma, "tau": tau}
    points.update({name: spread(0.2, 5, *shapes.get(name, ())) for name in ("y", "eta")})
    return {name: points[name] for name in shapes}
