"""NumInts for PySCF's periodic cells. They leave to PySCF all terms but those of the Laplacian."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from pyscf.pbc.dft import numint

from ..._base.arrays import Array
from ..._terms.base import Term
from ._choice import ChoosesTerms
from ._host_basis import Functions, HostBasis
from ._integral import Integral
from .passes import density_matrix


class _InCells(ChoosesTerms):
    def nr_rks(
        self, cell: Any, grids: Any, xc_code: Any, dms: Any, *args: Any, **kwargs: Any
    ) -> Any:
        found = self._with_laplacian(cell, grids, xc_code, [dms], *args, **kwargs)
        if found is None:
            return super().nr_rks(cell, grids, xc_code, dms, *args, **kwargs)
        return found[0][0], found[1], found[2][0]

    def nr_uks(
        self, cell: Any, grids: Any, xc_code: Any, dms: Any, *args: Any, **kwargs: Any
    ) -> Any:
        found = self._with_laplacian(cell, grids, xc_code, dms, *args, **kwargs)
        return found or super().nr_uks(cell, grids, xc_code, dms, *args, **kwargs)

    def _with_laplacian(
        self,
        cell: Any,
        grids: Any,
        xc_code: Any,
        spins: Any,
        relativity: int = 0,
        hermi: int = 1,
        kpts: Any = None,
        kpts_band: Any = None,
        max_memory: float = 2000,
        verbose: Any = None,
        kpt: Any = None,
    ) -> tuple[Array, float, Array] | None:
        term = self._local_term(xc_code)
        if term is None or not term.reads_laplacian:
            return None
        kpts = kpt if kpts is None else kpts
        if hasattr(kpts, "transform_dm"):  # only those that symmetry leaves have a matrix
            spins, kpts = [kpts.transform_dm(np.asarray(dm)) for dm in spins], kpts.kpts
        integral = in_cell(term, cell, grids, kpts, kpts_band, max_memory)
        electrons, energy, matrices = integral.potential(_at_k_points(cell, spins, kpts))
        has_k_axis = isinstance(self, numint.KNumInt) or kpts_band is not None
        return electrons, energy, matrices if has_k_axis else matrices[:, 0]

    def _gradient(self, mf: Any, grids: Any, dm: Any, megabytes: float) -> Array | None:
        """None for a term that is for PySCF's code."""
        term = self._local_term(mf.xc)
        if term is None or not term.reads_laplacian or hasattr(mf.kpts, "transform_dm"):
            return None
        spins = _at_k_points(mf.cell, [dm] if np.ndim(dm) == 3 else dm, mf.kpts)
        return in_cell(term, mf.cell, grids, mf.kpts, None, megabytes).slopes(spins, False).by_atom


class GammaPointIntegrator(_InCells, numint.NumInt):  # type: ignore[misc]
    pass


class KPointIntegrator(_InCells, numint.KNumInt):  # type: ignore[misc]
    pass


IN_PLACE_OF = {numint.NumInt: GammaPointIntegrator, numint.KNumInt: KPointIntegrator}


def in_cell(term: Term, cell: Any, grids: Any, kpts: Any, bands: Any, megabytes: float) -> Integral:
    def at(points_in_k: Any) -> tuple[Functions, int]:
        own = _listed(points_in_k)
        return lambda points, order: numint.eval_ao_kpts(cell, points, own, deriv=order), len(own)

    if grids.coords is None:
        grids.build(with_non0tab=True)
    basis = HostBasis(cell, grids.coords, *at(kpts), None if bands is None else at(bands))
    return Integral(term, basis, grids.coords, grids.weights, megabytes=megabytes)


def _listed(kpts: Any) -> Array:
    return np.zeros((1, 3)) if kpts is None else np.reshape(kpts, (-1, 3))


def _at_k_points(cell: Any, spins: Sequence[Any], kpts: Any) -> list[Any]:
    shape = len(_listed(kpts)), cell.nao, cell.nao
    if len(spins) > 2 or any(np.size(dm) != np.prod(shape) for dm in spins):
        raise NotImplementedError("in a cell, this functional takes one density at a time.")
    return [density_matrix(np.asarray(dm).reshape(shape)) for dm in spins]
