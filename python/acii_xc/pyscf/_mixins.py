"""Adding methods to one of PySCF's objects, as PySCF does for density fitting, and to no other."""

import sys
from typing import Any, SupportsIndex

from pyscf import lib

_PICKLE_VERSION = 1


class Mixin:
    __name_mixin__ = ""

    @classmethod
    def put_in_front(cls, target: Any) -> Any:
        own = type(target)
        plain = lib.drop_class(own, cls) if issubclass(own, cls) else own
        return lib.set_class(target, (cls, plain), own.__name__)

    def __reduce_ex__(self, protocol: SupportsIndex) -> tuple[Any, ...]:
        """A class that is put together at run time cannot be found by its name."""
        return _blank, (_PICKLE_VERSION, _recipe(type(self))), self.__getstate__()  # type: ignore[attr-defined,unused-ignore]


def _recipe(cls: type) -> Any:
    has_name = getattr(sys.modules.get(cls.__module__), cls.__name__, None) is cls
    is_mixed = "__name_mixin__" in vars(cls) and len(cls.__bases__) > 1
    return (cls.__name__, *map(_recipe, cls.__bases__)) if is_mixed and not has_name else cls


def _blank(version: int, recipe: Any) -> Any:
    if version != _PICKLE_VERSION:
        raise ValueError("this object was pickled by a newer acii-xc. Upgrade to read it.")
    return object.__new__(_class(recipe))


def _class(recipe: Any) -> Any:
    if isinstance(recipe, type):
        return recipe
    name, *bases = recipe
    return lib.make_class(tuple(map(_class, bases)), name)
