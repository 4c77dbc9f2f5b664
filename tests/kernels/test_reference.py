"""Values from a 120-digit evaluation of the formulas, by a separate implementation.

It did not read maple/, so these catch a misread paper, which test_accuracy.py cannot.
"""

import numpy as np
import pytest
from support import FIELDS, SPINS, assert_close, read_lines

from acii_xc import Functional
from acii_xc.testing import precise_outputs

POINTS = read_lines("points.jsonl")
COVERED = sorted({line["name"] for line in POINTS})
EDGES = read_lines("edges.jsonl")


def stacked(lines, part):
    return {key: np.array([line[part][key] for line in lines]) for key in lines[0][part]}


def reference(name, spin):
    lines = [line for line in POINTS if (line["name"], line["spin"]) == (name, spin)]
    inputs = {k: v[:, 0] if v.shape[1] == 1 else v for k, v in stacked(lines, "inputs").items()}
    return inputs, stacked(lines, "outputs")


def test_no_reference_point_is_left_out():
    assert sum(len(reference(name, spin)[0]["rho"]) for name in COVERED for spin in SPINS) == 560


@pytest.mark.parametrize("spin", SPINS)
@pytest.mark.parametrize("name", COVERED)
@pytest.mark.slow
def test_the_evaluator_agrees_to_rounding(name, spin):
    inputs, outputs = (
        {key: array[:2] for key, array in part.items()} for part in reference(name, spin)
    )
    assert_close(precise_outputs(Functional(name, spin), inputs), outputs, inputs, [2e-15] * 3)


@pytest.mark.parametrize("spin", SPINS)
@pytest.mark.parametrize("name", COVERED)
def test_points(name, spin, isa):
    inputs, outputs = reference(name, spin)
    functional = Functional(name, spin)
    assert functional.inputs == tuple(inputs)
    assert functional.output_shapes(2).keys() == outputs.keys()
    for order in range(4):
        expected = {key: value for key, value in outputs.items() if len(FIELDS[key]) <= order}
        assert_close(functional.compute(**inputs, order=order), expected, inputs)


@pytest.mark.parametrize("line", EDGES, ids=lambda line: f"{line['case']}-{line['name']}")
def test_edges(line, isa):
    functional = Functional(line["name"], line["spin"], line["params"])
    for order in range(4):
        zk = functional.compute(**line["inputs"], order=order)["zk"]
        assert abs(zk - line["zk"]) <= 1e-9 * (abs(line["zk"]) or 1)
