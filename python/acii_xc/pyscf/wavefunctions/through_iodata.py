"""Reading with qc-iodata, which knows each program's order and normalisation of functions."""

import threading
import warnings
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from itertools import islice
from typing import Any

import numpy as np
from iodata import convert, load_one
from iodata.formats import molden
from iodata.utils import LoadError

from ..._base.arrays import Array
from ...formats.opening import rewritten
from ..densities import Orbitals
from .basis import Basis, check_shells
from .contents import Contents, Matrices, Nuclei, Shell

# For Molekel files, qc-iodata tries each program's conventions and takes the first
# that normalises the orbitals. A loose margin could accept the wrong one, so it comes last.
_NORM_MARGINS = (1e-6, 1e-4, 2e-2)
_NO_CONVENTION_FITS = "you are trying to load contains errors"
_REPLACING_OVERLAP = threading.Lock()


def load(form: str, lines: Iterable[str]) -> Any:
    """qc-iodata's object for these `lines`, which are in its format `form`."""
    attempts = [{"norm_threshold": margin} for margin in _NORM_MARGINS]
    with rewritten(lines) as path, _fast_overlap(), warnings.catch_warnings():
        warnings.simplefilter("ignore")  # they tell of its corrections, which we check
        for options in attempts if form in ("molden", "molekel") else [{}]:
            try:
                return load_one(path, fmt=form, **options)
            except LoadError as error:
                if _NO_CONVENTION_FITS not in str(error):
                    raise ValueError(_cause(error, path)) from None
    raise ValueError(
        "its orbitals are not normalised under any known program's conventions. The file may be "
        "damaged, or lack some functions: PySCF leaves out h unless it is given ignore_h=False."
    )


def _cause(error: Any, path: str) -> str:
    """The tidied file's line numbers are not the user's, so the line itself is quoted."""
    inner = error.__cause__
    if isinstance(inner, KeyError):
        return f"it lacks {inner}, or has it in a form that we do not know."
    with open(path, encoding="ascii") as stream:
        line = next(islice(stream, max((error.lineno or 1) - 1, 0), None), "").strip()
    said = str(inner or "") or error.args[0]
    return f"it cannot be read{f' at {line[:60]!r}' if line else ''}: {said.rstrip('.')}."


@contextmanager
def _fast_overlap() -> Iterator[None]:
    """qc-iodata's own overlap is in plain Python, and takes 20 s for one atom in cc-pVQZ."""
    with _REPLACING_OVERLAP:
        original, molden.compute_overlap = molden.compute_overlap, overlap
        try:
            yield
        finally:
            molden.compute_overlap = original


def overlap(basis: Any, positions: Array) -> Array:
    """What qc-iodata's ``compute_overlap`` gives, from PySCF."""
    shells = _shells(basis)
    used = sorted({shell.atom for shell in shells})
    centres = Nuclei([0] * len(used), [0] * len(used), positions[used])
    matrix = Basis(centres, [s._replace(atom=used.index(s.atom)) for s in shells]).own_overlap()
    rows, signs = convert.convert_conventions(basis, convert.CCA_CONVENTIONS, reverse=True)
    return np.asarray(matrix[np.ix_(rows, rows)] * np.outer(signs, signs))


def _shells(basis: Any) -> list[Shell]:
    return [
        Shell(int(shell.icenter), int(ell), kind == "p", tuple(shell.exponents), tuple(weights))
        for shell in basis.shells
        for ell, kind, weights in zip(shell.angmoms, shell.kinds, shell.coeffs.T, strict=True)
    ]


def contents_of(data: Any) -> Contents:
    nuclei = Nuclei(data.atnums.tolist(), data.atcorenums.tolist(), data.atcoords)
    check_shells(nuclei, shells := _shells(data.obasis))
    # PySCF orders functions as the Common Component Architecture does.
    rows, signs = convert.convert_conventions(data.obasis, convert.CCA_CONVENTIONS)
    mo = data.mo
    coefficients = mo.coeffs[rows] * signs[:, None]
    parts = [slice(None)] if mo.kind == "restricted" else [slice(mo.norba), slice(mo.norba, None)]
    orbitals = [Orbitals(coefficients[:, p], mo.occs[p], mo.energies[p]) for p in parts]

    def matrix(key: str) -> Array | None:
        found = data.one_rdms.get(key)
        return None if found is None else found[np.ix_(rows, rows)] * np.outer(signs, signs)

    contents = Contents(nuclei, shells, orbitals)
    if (total := matrix("scf")) is not None:
        contents.scf = Matrices("SCF", total, matrix("scf_spin"))
    if (total := matrix("post_scf_ao")) is not None:
        contents.correlated = Matrices("correlated", total, matrix("post_scf_spin_ao"))
    return contents
