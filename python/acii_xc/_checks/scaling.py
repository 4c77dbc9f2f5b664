"""Outputs on one scale: each times the inputs that it is a derivative by, so all are energies."""

from collections.abc import Mapping

import numpy as np
from numpy.typing import ArrayLike

from .._base import layout
from .._base.arrays import Array

Column = tuple[str, int]
"""An input variable, and a component of it."""


def as_columns(array: ArrayLike) -> Array:
    """(N,) or (N, k) as (N, k)."""
    values = np.asarray(array, dtype=np.float64)
    return values.reshape(len(values), -1)


def input_scales(inputs: Mapping[str, ArrayLike]) -> dict[Column, Array]:
    """The size of each input at each point. That of σ↑↓ is its bound."""
    scales = {
        (name, i): np.abs(column)
        for name, value in inputs.items()
        for i, column in enumerate(as_columns(value).T)
    }
    if ("sigma", 2) in scales:
        scales["sigma", 1] = np.sqrt(scales["sigma", 0] * scales["sigma", 2])
    return scales


def output_columns(
    inputs: Mapping[str, ArrayLike], order: int
) -> dict[tuple[Column, ...], tuple[str, int]]:
    """For each derivative up to `order`, the output that holds it and its component there."""
    widths = {name: as_columns(value).shape[1] for name, value in inputs.items()}
    return {
        columns: (layout.field_name(field), component)
        for field in layout.fields(widths, order)
        for component, columns in enumerate(layout.components(field, widths))
    }


def energy_derivatives(
    outputs: Mapping[str, ArrayLike], inputs: Mapping[str, ArrayLike], order: int
) -> dict[tuple[Column, ...], Array]:
    """n * zk, under ``()``, and its derivatives up to `order`."""
    values = {}
    for columns, (name, component) in output_columns(inputs, order).items():
        if outputs.get(name) is None:
            raise ValueError(f"compute(..., order={order}) returned no {name!r}.")
        found = as_columns(outputs[name])
        if len(found) != len(as_columns(inputs["rho"])) or component >= found.shape[1]:
            raise ValueError(f"{name} has shape {np.shape(outputs[name])}. Points come first.")
        values[columns] = found[:, component]
    values[()] = values[()] * as_columns(inputs["rho"]).sum(axis=1)
    return values


def scaled_terms(
    outputs: Mapping[str, ArrayLike], inputs: Mapping[str, ArrayLike], order: int
) -> dict[tuple[Column, ...], Array]:
    scales = input_scales(inputs)
    return {
        columns: value * np.prod([scales[column] for column in columns], axis=0)
        for columns, value in energy_derivatives(outputs, inputs, order).items()
    }
