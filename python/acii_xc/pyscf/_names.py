"""Is a functional's name one of ours, or one of PySCF's?"""

from typing import Any

from pyscf.dft import libxc
from pyscf.scf import dispersion

from .._library.terms import LIBXC_PREFIX, Params, Sum, _is_name, parse_terms
from ..sums import HostSum
from ._libxc_terms import is_libxcs_own, term_for

_OF_PYSCFS_PARSER = (KeyError, ValueError, IndexError, AssertionError, RuntimeError)


class UnknownName(KeyError, ValueError):
    """PySCF raises the first for a name that it does not know, and we the second."""

    def __str__(self) -> str:
        return str(self.args[0])


def functional_named(name: Sum, params: Params | None, periodic: bool = False) -> HostSum | str:
    """Ours if we know each of its terms, and else the name itself, which PySCF then knows."""
    if not isinstance(name, str) or is_ours(name) or not name.strip():
        return HostSum(name, params, periodic=periodic, has_laplacian=True)
    try:
        require_known_to_pyscf(name)
    except NotImplementedError:
        raise
    except _OF_PYSCFS_PARSER as theirs:
        try:
            return HostSum(name, params, periodic=periodic, has_laplacian=True)
        except ValueError as ours:
            cause = " ".join(map(str, theirs.args))
            raise UnknownName(f"{ours} PySCF cannot read it either: {cause}") from None
    refuse_params(name, params)
    return name


def is_ours(name: Any) -> bool:
    try:
        terms = [term for term, _ in parse_terms(name)]
    except (ValueError, TypeError):
        return False
    return any(t.lower().startswith(LIBXC_PREFIX) or "@" in t for t in terms) or all(
        map(_is_name, terms)
    )


def require_known_to_pyscf(name: Any) -> None:
    """Raises PySCF's own error if it is not."""
    libxc.xc_type(name)
    version = dispersion.parse_disp(name)[1] if isinstance(name, str) else None
    if version not in (None, *dispersion.DISP_VERSIONS):
        raise ValueError(f"Unknown dispersion version {version}.")
    if is_libxcs_own(name):
        term_for(name, None)


def refuse_params(name: Any, params: Params | None) -> None:
    if params:
        raise ValueError(
            f"{name!r} is PySCF's name, and means its own parameters. To set some, give attach "
            "one of our names, or a sum of our kernels."
        )
