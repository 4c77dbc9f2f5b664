"""Expression graph to instructions, each of which is one function of csrc/simd/simd.h.

The aim is few divisions, roots and logarithms, which cost many times what a product does. A whole
power becomes products of x or of one shared 1/x, and a half power takes one square root. Powers of
densities are left to powers.py. A branch becomes a mask, or a minimum or maximum if it is one.

    in:   x^(-2) * piecewise(c, y, 0)
    out:  r = div(1, x);  s = mul(r, r);  t = and(c, y);  mul(s, t)
"""

import math
from collections.abc import Callable, Sequence
from decimal import Decimal
from fractions import Fraction
from functools import reduce

from ..expressions.constants import UNITY, ZERO, from_fraction
from ..expressions.graph import Node, Op, reachable
from .powers import expand_powers
from .program import LEAVES, Assembler, Instruction, Program, program

Leaf = Callable[[Node], tuple[str, int] | None]
"""For a node that is given rather than computed: "input" or "uniform", and its place."""

_LONGEST_CHAIN = 20  # an exponent. Beyond it, the search for short chains is slow


def lower(results: Sequence[Node], leaf: Leaf) -> Program:
    lowering = _Lowering()
    for node in reachable(results, stop=lambda node: leaf(node) is not None):
        given = leaf(node)
        lowering.values[node] = (
            lowering.emit(given[0], data=given[1]) if given else lowering.translate(node)
        )
    return expand_powers(program(lowering.in_row(lowering.values[node]) for node in results))


class _Lowering(Assembler):
    def __init__(self) -> None:
        super().__init__()
        self.values: dict[Node, Instruction] = {}

    def in_row(self, x: Instruction) -> Instruction:
        """Block functions and the driver read rows, and a leaf has none of its own."""
        return self.emit("copy", x) if x.op in LEAVES else x

    def _call(self, name: str, x: Instruction) -> Instruction:
        return self.emit(name, x if x.op == "input" else self.in_row(x))

    def translate(self, node: Node) -> Instruction:
        args = [self.values[arg] for arg in node.args]
        match node.op:
            case Op.ONE:
                return self.constant(UNITY)
            case Op.ADD:
                if float(node.data) == -1 and args[1].op != "constant":
                    return self.emit("sub", *args)
                return self.emit("add", args[0], self._scaled(args[1], node.data))
            case Op.SCALE:
                return self._scaled(args[0], node.data)
            case Op.MULTIPLY:
                return self._clamped_ratio(*node.args) or self.emit("mul", *args)
            case Op.POWER:
                return self._power(args[0], node.data)
            case Op.MONOMIAL:
                powers = map(self._density_power, args, node.data)
                return reduce(lambda a, b: self.emit("mul", a, b), powers)
            case Op.CLAMP:
                return self.emit(node.data, *args[::-1])
            case Op.SELECT:
                return self._select(*args)
            case Op.CALL:
                return self._call(node.data, args[0])
            case Op.ROOT:
                return self.emit("root", *map(self.in_row, args), data=node.data)
            case Op.UNDEFINED:
                return self.emit("div", self.constant(ZERO), self.constant(ZERO))
            case Op.COMPARE:
                return self.emit(node.data, *args)
            case Op.AND if args[0].op == "not":
                return self.emit("andnot", args[0].args[0], args[1])
            case Op.AND if args[1].op == "not":
                return self.emit("andnot", args[1].args[0], args[0])
            case _:
                return self.emit(node.op.name.lower(), *args)

    def _clamped_ratio(self, a: Node, b: Node) -> Instruction | None:
        """min(x, c m)/m as min(x/m, c), for a power m of densities: m itself is then not needed."""
        for clamp, inverse in ((a, b), (b, a)):
            if clamp.op is Op.CLAMP and clamp.args[1].op is Op.SCALE and clamp.varies:
                x, limit = clamp.args
                if _are_reciprocal(limit.args[0], inverse):
                    ratio = self.emit("mul", self.values[x], self.values[inverse])
                    return self.emit(clamp.data, self.constant(limit.data), ratio)
        return None

    def _scaled(self, x: Instruction, factor: Decimal) -> Instruction:
        if x.op == "constant":
            return self.constant(x.data * factor)
        return x if float(factor) == 1 else self.emit("mul", x, self.constant(factor))

    def _select(self, mask: Instruction, a: Instruction, b: Instruction) -> Instruction:
        if b.op == "constant" and b.data == 0:
            return self.emit("and", mask, a)
        if a.op == "constant" and a.data == 0:
            return self.emit("andnot", mask, b)
        if mask.op == "less" and mask.args in ((a, b), (b, a)):
            return self.emit("min" if mask.args[0] is a else "max", a, b)
        return self.emit("select", mask, a, b)

    def _reciprocal(self, x: Instruction) -> Instruction:
        return self.emit("div", self.constant(UNITY), x)

    def _whole_power(self, x: Instruction, k: int) -> Instruction:
        if k < 0:
            return self._whole_power(self._reciprocal(x), -k)
        if k == 1:
            return x
        if k % 2:
            return self.emit("mul", self._whole_power(x, k - 1), x)
        half = self._whole_power(x, k // 2)
        return self.emit("mul", half, half)

    def _times_power(self, root: Instruction, x: Instruction, k: int) -> Instruction:
        return self.emit("mul", root, self._whole_power(x, k)) if k else root

    def _power(self, x: Instruction, exponent: Fraction) -> Instruction:
        whole = math.floor(exponent)
        if exponent.denominator == 1:
            return self._whole_power(x, whole)
        if exponent.denominator in (2, 4):
            root = self.emit("sqrt", x)
            root = self.emit("sqrt", root) if exponent.denominator == 4 else root
            if exponent < 0:
                return self._whole_power(root, exponent.numerator)
            root = self._whole_power(root, exponent.numerator % exponent.denominator)
        else:
            fraction = from_fraction(exponent - whole)
            root = self._call("exp", self._scaled(self._call("log", x), fraction))
        return self._times_power(root, x, whole)

    def _density_power(self, x: Instruction, exponent: Fraction) -> Instruction:
        if exponent.denominator not in (1, 3, 6) or abs(exponent) > _LONGEST_CHAIN:
            return self._power(x, exponent)
        thirds = math.ceil(3 * exponent)
        if thirds == 3 * exponent:
            return self.emit("thirds", x, data=thirds)
        sixth = self.emit("sqrt", self.emit("thirds", x, data=-1))
        return self.emit("mul", sixth, self.emit("thirds", x, data=thirds)) if thirds else sixth


def _are_reciprocal(a: Node, b: Node) -> bool:
    are_powers = a.op is b.op is Op.MONOMIAL and a.args == b.args
    return are_powers and all(i == -j for i, j in zip(a.data, b.data, strict=True))
