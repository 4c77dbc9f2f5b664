"""The library's tables: its kernels, formulas and whole functionals, and the names of arrays."""

from collections.abc import Sequence

from ..._base import layout
from ..._base.wholes import WHOLES, Whole
from .formulas import formulas_symbol
from .kernel import kernel_symbol
from .unit import braces

_HEADERS = ("api/formula.h", "api/loader.h", "api/registry.h", "base/fields.h")


def write_tables(kernels: Sequence[str], formulas: Sequence[str], build_id: str) -> str:
    """Defines what `_HEADERS` declare. `kernels` and `formulas` are the names of sources."""
    kernels = [kernel_symbol(name) for name in sorted(kernels)]
    formulas = [formulas_symbol(name) for name in sorted(formulas)]
    tables = {
        "struct shipped_kernel *const acii_xc_shipped": [f"&{symbol}" for symbol in kernels],
        "struct formula *const acii_xc_formula_sources": [*formulas, "NULL"],
        "char *const acii_xc_variable_names": [f'"{name}"' for name in layout.VARIABLES],
        "struct field acii_xc_fields": list(map(_field, layout.FIELDS)),
        "struct whole acii_xc_wholes": [*map(_whole, WHOLES, WHOLES.values()), "{0}"],
    }
    lines = [
        *(f'#include "{header}"' for header in _HEADERS),
        *(f"extern const struct shipped_kernel {symbol};" for symbol in kernels),
        *(f"extern const struct formula {symbol}[];" for symbol in formulas),
        *(f"const {name}[] = " + braces(items, "\n") + ";" for name, items in tables.items()),
        f"const int acii_xc_shipped_count = {len(kernels)};",
        f'const char acii_xc_build_id[] = "{build_id}";',
        f'_Static_assert(FIELD_COUNT == {len(layout.FIELDS)}, "kernel.h and layout.py differ");\n',
    ]
    return "\n".join(lines)


def _field(field: layout.Field) -> str:
    variables = braces([str(layout.VARIABLES.index(name)) for name in field] or ["0"])
    return braces([f'"{layout.field_name(field)}"', str(len(field)), variables])


def _whole(name: str, whole: Whole) -> str:
    assert whole.is_hybrid or not whole.params, "C would have to set them"
    parts = [braces([f'"{term}"', repr(weight)]) for term, weight in whole.terms.items()]
    return braces([f'"{name}"', str(int(whole.is_hybrid)), braces([*parts, "{0}"])])
