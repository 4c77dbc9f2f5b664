"""What earlier releases had in place of the interface of a term."""

from typing import Any

from ..pyscf.integrator.numint import Integrator
from ..pyscf.library import _label


class Label(str):
    """Pickles hold ``mf.xc`` as one of these."""

    def __new__(cls, text: str) -> Any:
        return _label(text)


def install() -> None:
    """`attach` no longer needs a change to PySCF's Hessian."""


class YukawaNumInt(Integrator):
    def nr_rks(
        self, mol: Any, grids: Any, xc_code: Any, dms: Any, *args: Any, **kwargs: Any
    ) -> Any:
        return super().nr_rks(mol, grids, xc_code, dms, *args, **kwargs)

    def nr_uks(
        self, mol: Any, grids: Any, xc_code: Any, dms: Any, *args: Any, **kwargs: Any
    ) -> Any:
        return super().nr_uks(mol, grids, xc_code, dms, *args, **kwargs)

    def eval_xc1(self, xc_code: Any, *args: Any, **kwargs: Any) -> Any:
        return super().eval_xc1(xc_code, *args, **kwargs)

    def eval_xc(self, xc_code: Any, *args: Any, **kwargs: Any) -> Any:
        return super().eval_xc(xc_code, *args, **kwargs)

    def __setstate__(self, state: dict[str, Any]) -> None:
        super().__setstate__(state)
        self.__class__ = Integrator
