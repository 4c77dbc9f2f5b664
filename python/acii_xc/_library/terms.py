"""Sums of functionals as users write them, and the parameters of their terms."""

import math
import re
from collections.abc import Iterable, Mapping
from numbers import Real
from typing import Any

from .._base.suggest import nearest
from . import catalog

Sum = str | Mapping[str, float]

EXACT_EXCHANGE = "hf"
LIBXC_PREFIX = "libxc:"

_NUMBER = r"[-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?"
_TERM = re.compile(rf"\s*(?:({_NUMBER})\s*\*\s*)?([A-Za-z][\w:@-]*)\s*(\+|\Z)", re.ASCII)


def parse_terms(expression: Sum) -> list[tuple[str, float]]:
    """The (name, weight) pairs of ``"a + 0.5*b"`` or ``{"a": 1, "b": 0.5}``, names unchecked."""
    if isinstance(expression, Mapping):
        terms = list(expression.items())
    elif isinstance(expression, str):
        terms, position, more = [], 0, True
        while more:
            match = _TERM.match(expression, position)
            if match is None:
                raise ValueError(
                    f"cannot read the functional {expression!r} from character {position + 1}. "
                    "A sum is terms [number*]name joined by '+', as in a+-0.5*b."
                )
            terms.append((match[2], float(match[1] or 1)))
            position, more = match.end(), bool(match[3])
    else:
        raise TypeError(f"a functional is a name, a sum or a dict of weights, not {expression!r}.")
    if not terms:
        raise ValueError("the sum has no terms.")
    return [(name, finite_number(weight, f"the weight of {name!r}")) for name, weight in terms]


def foreign_name(name: object) -> str | None:
    """The folded name of a term that is exact exchange or Libxc's. None for any other."""
    folded = catalog.folded(name) if isinstance(name, str) else ""
    return folded if folded == EXACT_EXCHANGE or folded.startswith(LIBXC_PREFIX) else None


def kernel_weights(terms: Iterable[tuple[str, float]]) -> dict[str, float]:
    """The weights by each kernel's own name. A kernel named twice gets their sum."""
    weights: dict[str, float] = {}
    for name, weight in terms:
        if foreign_name(name):
            raise ValueError(
                f"{name} is not one of our kernels, and only those can stand here. A sum with "
                "hf or libxc: terms is for acii_xc.evaluate and the host adapters."
            )
        kernel = catalog.info(name).name
        weights[kernel] = weights.get(kernel, 0.0) + weight
    return weights


def format_sum(weights: Mapping[str, float]) -> str:
    return "+".join(name if w == 1 else f"{w!r}*{name}" for name, w in weights.items())


def resolve_params(kernels: Iterable[str], params: Mapping[str, float] | None) -> dict[str, float]:
    """`params`, checked, with every key in the form ``kernel.parameter``."""
    if params is not None and not isinstance(params, Mapping):
        raise TypeError(f"params is a dict such as {{'mu': 0.4}}, not {params!r}.")
    known = _parameters(kernels)
    resolved: dict[str, float] = {}
    for key, value in (params or {}).items():
        full = _full_key(str(key), known)
        if full in resolved:
            raise ValueError(f"the parameter {full!r} is given twice.")
        resolved[full] = finite_number(value, f"the parameter {key!r}")
    return resolved


def share_params(expressions: Iterable[Sum], params: Mapping[str, float]) -> list[dict[str, float]]:
    """For each of several functionals, those of `params` that it has. Each must fit one."""
    kernels = [
        list(kernel_weights(term for term in parse_terms(expression) if not foreign_name(term[0])))
        for expression in expressions
    ]
    shares: list[dict[str, float]] = [{} for _ in kernels]
    for key, value in params.items():
        owners = [i for i, own in enumerate(kernels) if _matches(key, _parameters(own))]
        if not owners:
            _full_key(key, _parameters(kernel for own in kernels for kernel in own))
        for i in owners:
            shares[i][key] = value
    return shares


def finite_number(value: Any, what: str) -> float:
    if getattr(value, "shape", None) == ():
        value = value.item()
    if not isinstance(value, Real) or not math.isfinite(value):
        raise ValueError(f"{what} must be a finite number, not {value!r}.")
    return float(value)


def _parameters(kernels: Iterable[str]) -> list[tuple[str, str]]:
    return [(kernel, name) for kernel in kernels for name in catalog.info(kernel).params]


def _matches(key: str, known: list[tuple[str, str]]) -> list[str]:
    owner, dot, name = key.rpartition(".")
    owner = catalog.info(owner).name if dot else ""
    return [f"{k}.{p}" for k, p in known if p == name and owner in ("", k)]


def _full_key(key: str, known: list[tuple[str, str]]) -> str:
    matches = _matches(key, known)
    if len(matches) > 1:
        raise ValueError(f"several terms have the parameter {key!r}. Write {' or '.join(matches)}.")
    if not matches:
        offered = (f"{k}.{p}" if "." in key else p for k, p in known)
        raise ValueError(f"unknown parameter {key!r}. {nearest(key, offered)}")
    return matches[0]
