"""Values from a 120-digit evaluation of the formulas, by a separate implementation."""

import numpy as np
import pytest
from support import FIELDS, NAMES, SPINS, assert_close, read_lines

from acii_xc import Functional

POINTS = read_lines("points.jsonl")
EDGES = read_lines("edges.jsonl")


def stacked(lines, part):
    return {key: np.array([line[part][key] for line in lines]) for key in lines[0][part]}


def test_every_kernel_has_reference_points():
    assert {(line["name"], line["spin"]) for line in POINTS} == {
        (n, s) for n in NAMES for s in SPINS
    }


@pytest.mark.parametrize("spin", SPINS)
@pytest.mark.parametrize("name", NAMES)
def test_points(name, spin, isa):
    lines = [line for line in POINTS if (line["name"], line["spin"]) == (name, spin)]
    inputs = {k: v[:, 0] if v.shape[1] == 1 else v for k, v in stacked(lines, "inputs").items()}
    outputs = stacked(lines, "outputs")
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
