"""From a file's named columns or arrays to `GridData`."""

from collections.abc import Iterable, Mapping, Sequence

import numpy as np

from .._base.arrays import Array, Shape
from ..functional.gradients import contracted
from .data import Box, GridData
from .names import AXES, PAIRS, SPINS, check_unit, joined, read_label


def identify(labels: Iterable[str]) -> list[str | None]:
    """Our name for each label, or None for those that we do not read.

    Of several labels with one name the plainest is read, so ``rho`` wins over ``rho(core)``.
    """
    labels = list(labels)
    rivals: dict[str, list[tuple[tuple[bool, bool], int]]] = {}
    for place, label in enumerate(labels):
        if reading := read_label(label):
            doubt = bool(reading.not_understood), reading.is_further
            rivals.setdefault(reading.name, []).append((doubt, place))
    found: list[str | None] = [None] * len(labels)
    for name, ranked in rivals.items():
        (doubt, place), *others = sorted(ranked)
        check_unit(labels[place])
        if others and others[0][0] == doubt:
            rival = labels[others[0][1]]
            raise ValueError(f"both {labels[place]!r} and {rival!r} name {name}. Keep one.")
        found[place] = name
    return found


def assemble(named: Mapping[str, Array], ignored: Sequence[str] = ()) -> GridData:
    """`named` has the names that `identify` gives."""
    arrays = dict(named)
    if "y" in arrays and not arrays.keys() & {"x", "z", "yukawa_y"}:
        arrays["yukawa_y"] = arrays.pop("y")
    inputs = {}
    for name in ("rho", "sigma", "lapl", "tau", "yukawa_y", "eta"):
        array = _from_components(arrays, name, PAIRS if name == "sigma" else SPINS)
        if array is not None:
            inputs[name.removeprefix("yukawa_")] = array
    if "rho" not in inputs:
        others = ", ".join([*named, *ignored]) or "nothing"
        raise ValueError(f"there is no 'rho', only {others}.")
    rho = inputs["rho"]
    if "rho_up" in named and "rho" in named:
        _check_agreement(named["rho"], rho.sum(axis=-1), "rho", "rho_up + rho_down")

    positions = {name: arrays[name] for name in (*AXES, "r") if name in arrays}
    box = _box(arrays, rho.shape) if "cell" in arrays else None
    shape = _point_shape(arrays, rho.shape)
    gradient = _gradient(arrays, rho.shape, rho.shape != shape)
    if gradient is not None:
        if len(gradient) == 1 and rho.shape != shape and "r" not in arrays:
            raise ValueError("the gradients' sizes do not give sigma_ud. Give their components.")
        sigma = _contracted(gradient, rho.shape != shape)
        _check_agreement(inputs.setdefault("sigma", sigma), sigma, "sigma", "the gradient squared")
    return GridData(shape, inputs, arrays.get("weights"), gradient, positions, box, tuple(ignored))


def _stacked(arrays: Mapping[str, Array], parts: Sequence[str], axis: int) -> Array | None:
    present = [part for part in parts if part in arrays]
    if not present:
        return None
    for part in parts:
        if part not in arrays:
            raise ValueError(f"there is {present[0]}, but no {part}.")
        if arrays[part].shape != arrays[parts[0]].shape:
            raise ValueError(f"{parts[0]} and {part} differ in shape.")
    return np.stack([arrays[part] for part in parts], axis=axis)


def _from_components(arrays: Mapping[str, Array], name: str, marks: Sequence[str]) -> Array | None:
    stacked = _stacked(arrays, [joined(name, mark) for mark in marks], -1)
    return arrays.get(name) if stacked is None else stacked


def _point_shape(arrays: Mapping[str, Array], of_rho: Shape) -> Shape:
    scalars = [name for name in ("weights", "r", *AXES, "rho_up") if name in arrays]
    if scalars:
        shape = arrays[scalars[0]].shape
    elif "cell" in arrays:
        shape = of_rho[:3]
    else:
        shape = of_rho[:-1] if len(of_rho) > 1 and of_rho[-1] == 2 else of_rho
    for name in scalars:
        if arrays[name].shape != shape:
            raise ValueError(f"{name} has shape {arrays[name].shape}, and {scalars[0]} {shape}.")
    if of_rho not in (shape, (*shape, 2)):
        hint = " Spins come last: transpose it." if of_rho == (2, *shape) else ""
        raise ValueError(f"rho has shape {of_rho}, and the points {shape}.{hint}")
    if 0 in shape:
        raise ValueError("the grid has no points.")
    return shape


def _box(arrays: Mapping[str, Array], of_rho: Shape) -> Box:
    box = Box(
        arrays["cell"], arrays.get("origin", np.zeros(3)), arrays.get("atoms", np.zeros((0, 5)))
    )
    if (box.cell.shape, box.origin.shape, box.atoms.shape[1:]) != ((3, 3), (3,), (5,)):
        raise ValueError("cell, origin and atoms must have the shapes (3, 3), (3,) and (atoms, 5).")
    if len(of_rho) < 3:
        raise ValueError(f"rho has shape {of_rho}. In a cell, it needs three axes.")
    return box


def _gradient(arrays: Mapping[str, Array], of_rho: Shape, polarized: bool) -> Array | None:
    spins = SPINS if polarized else ("",)
    parts = [joined("grad", spin, axis) for axis in AXES for spin in spins]
    components = _stacked(arrays, parts, 0)
    if components is not None:
        if polarized:
            components = np.stack([components[0::2], components[1::2]], axis=-1)
        return _components_first(components, of_rho, [(3, *of_rho)])
    whole = _stacked(arrays, [joined("grad", axis) for axis in AXES], 0)
    if whole is not None:
        return _components_first(whole, of_rho, [(3, *of_rho)])
    whole = _from_components(arrays, "grad", SPINS)
    if whole is None:
        for name in (name for name in arrays if name.startswith("grad")):
            raise ValueError(f"there is {name}, but this rho needs {', '.join(parts)}.")
        return None
    return _components_first(whole, of_rho, [of_rho, (3, *of_rho), (*of_rho, 3)])


def _components_first(gradient: Array, of_rho: Shape, allowed: list[Shape]) -> Array:
    if allowed.count(gradient.shape) > 1:
        raise ValueError("any axis of the gradient may be x, y, z. Give grad_x, grad_y and grad_z.")
    if gradient.shape not in allowed:
        wanted = " or ".join(map(str, allowed))
        raise ValueError(f"the gradient has shape {gradient.shape}, and this rho needs {wanted}.")
    if gradient.shape == of_rho:
        return gradient[None]
    return gradient if gradient.shape == (3, *of_rho) else np.moveaxis(gradient, -1, 0)


def _contracted(gradient: Array, polarized: bool) -> Array:
    with np.errstate(over="ignore", invalid="ignore"):  # compute names the point
        return contracted(gradient) if polarized else contracted(gradient[..., None])[..., 0]


def _check_agreement(given: Array, implied: Array, name: str, source: str) -> None:
    """The margin is for columns that were printed with few digits."""
    if given is implied:
        return
    margin = 1e-4 * np.abs(implied).max(initial=0)
    if given.shape != implied.shape or not np.allclose(given, implied, rtol=1e-2, atol=margin):
        raise ValueError(f"{name} is not {source}. Keep only the one that is right.")
