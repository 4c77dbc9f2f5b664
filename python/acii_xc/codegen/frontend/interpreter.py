"""Syntax tree to expression graph, by running the source on symbols.

Functions, records, lists and series exist only while it runs, so later passes see plain
arithmetic. Every operation goes through `Algebra`, which simplifies it at once.
"""

import decimal
from collections import ChainMap, defaultdict
from collections.abc import Container, Iterable, Mapping, Sequence
from functools import reduce
from typing import Any

from lark import Tree

from ..._base.suggest import nearest
from ..expressions.algebra import Algebra
from ..expressions.errors import FormulaError, Location, NoValueError, SourceError
from ..expressions.graph import Op, Term
from ..guards._free_powers import free_power as _free_power
from . import equations, library
from ._definitions import Definitions as _Definitions
from .parameters import Parameters
from .parser import Syntax
from .source import Statement
from .values import (
    Builtin,
    Procedure,
    Record,
    Scope,
    Undefined,
    Value,
    as_condition,
    as_integer,
    as_number,
    describe,
    is_undefined,
)

MAX_DEPTH = 150
MAX_STEPS = 300_000
_ENTRY_POINTS = ("unpolarized_point", "polarized_point")
_RELATIONS = {"<": "less", "<=": "less_equal", "=": "equal", "<>": "equal"}
_MIRRORED = {">": "<", ">=": "<="}


class Interpreter:
    """Each ``_on_RULE`` method evaluates that rule of maple.lark."""

    def __init__(self, algebra: Algebra, statements: Iterable[Statement]) -> None:
        self.algebra = algebra
        self._parameters = Parameters(algebra)
        self.defined_at: dict[str, Location] = {}
        self._builtins = library.builtins(algebra)
        self.globals: dict[str, Value] = dict(self._builtins)
        self._file = ""
        self._calls: list[tuple[Procedure, Location]] = []
        self._depth = self._steps = 0
        self._replaceable = library.replaceable(algebra)
        self._renamed: dict[str, dict[str, Value]] = defaultdict(dict)
        self._definitions = _Definitions()
        for self._file, syntax, self._builds_on in statements:
            self._definitions.enter(self._file, self._builds_on)
            self._evaluate(syntax, self._scope_of_file())

    @property
    def parameters(self) -> Mapping[str, float]:
        """The defaults of all that are declared."""
        return self._parameters.defaults()

    def parameters_among(self, read: Container[str]) -> Mapping[str, float]:
        return self._parameters.defaults(read)

    def _scope_of_file(self) -> Scope:
        return ChainMap(self._renamed[self._file], self.globals, self._replaceable)

    def call(self, name: str, *arguments: Value) -> Value:
        """Call a function that the source has defined."""
        try:
            return self._apply(name, self.globals[name], arguments, self.defined_at[name])
        except FormulaError as error:
            raise SourceError(self.defined_at[name], str(error)) from None

    def _where(self, syntax: Syntax) -> Location:
        return Location(self._file, syntax.meta.line, syntax.meta.column)

    def _evaluate(self, syntax: Syntax, scope: Scope) -> Value:
        self._depth += 1
        self._steps += 1
        try:
            self._check_limits()
            value: Value = getattr(self, f"_on_{syntax.data}")(syntax, scope, *syntax.children)
            return value
        except Undefined as operand:
            return operand.term
        except NoValueError as error:
            return self._undefined(syntax, str(error))
        except decimal.DecimalException:
            return self._undefined(syntax, "a constant is outside the range of doubles.")
        except FormulaError as error:
            raise self._located(syntax, str(error)) from None
        finally:
            self._depth -= 1

    def _undefined(self, syntax: Syntax, cause: str) -> Term:
        """The error waits, since this may be the side of a branch that is never taken."""
        node = self.algebra.graph.node(Op.UNDEFINED, (), self._located(syntax, cause))
        return Term(self.algebra.one.factor, node)

    def _located(self, syntax: Syntax, cause: str) -> SourceError:
        callers = [where for _, where in self._calls if where.file != self._file]
        origin = f" (reached from {callers[-1]})" if callers else ""
        return SourceError(self._where(syntax), cause + origin)

    def _check_limits(self) -> None:
        if self._steps > MAX_STEPS:
            raise FormulaError(f"the formula takes more than {MAX_STEPS} steps to expand.")
        if self._depth > MAX_DEPTH:
            sites = [where for _, where in self._calls]
            if len(set(sites)) < len(sites):
                raise FormulaError("endless recursion: a function calls itself. Write it out.")
            raise FormulaError(f"the formula is nested more than {MAX_DEPTH} deep.")

    def _apply(self, name: str, function: Value, values: Sequence[Value], at: Location) -> Value:
        if not isinstance(function, Procedure | Builtin):
            raise FormulaError(f"{name} is {describe(function)}, not a function. Is a '*' missing?")
        wanted = function.arguments if isinstance(function, Builtin) else len(function.parameters)
        if wanted not in (None, len(values)):
            raise FormulaError(f"{name} takes {wanted} argument(s), and got {len(values)}.")
        if isinstance(function, Builtin):
            return function.function(*values)
        own: dict[str, Value] = dict.fromkeys(function.locals)
        own.update(zip(function.parameters, values, strict=True))
        scope = ChainMap(own, function.scope)
        caller, self._file = self._file, function.file
        self._calls.append((function, at))
        try:
            return [self._evaluate(statement, scope) for statement in function.body][-1]
        finally:
            self._calls.pop()
            self._file = caller

    def _on_assignment(self, syntax: Syntax, scope: Scope, token: str, value: Syntax) -> Value:
        name = str(token)
        owner = scope
        if not self._calls:
            owner = self.globals
            if name == "params":
                return self._declare_parameters(value)
            is_fixed = name in _ENTRY_POINTS and name in self.globals
            if is_fixed or name in self._builtins or name in self._parameters:
                taken = "a parameter" if name in self._parameters else "built in"
                raise FormulaError(f"{name!r} is {taken}. Choose another name.")
            self.defined_at[name] = self._where(syntax)
        owner[name] = result = self._evaluate(value, scope)
        if owner is self.globals:
            self._definitions.define(name, self._file, result)
        return result

    def _declare_parameters(self, syntax: Any) -> Value:
        form = "params is a list of defaults, such as [kappa = 0.804]."
        if syntax.data != "list":
            raise FormulaError(form)
        for name, default in _equations(syntax.children[0], form):
            value = self._evaluate(default, ChainMap(self.globals, self._replaceable))
            if name in self.globals and name not in self._parameters:
                raise FormulaError(f"{name!r} is already defined. Choose another name.")
            key = self._parameters.key_for(name, self.globals, self._file, self._builds_on)
            self.globals[key] = self._parameters.declare(key, value)
            self._renamed[self._file][name] = self.globals[key]
        return None

    def _on_arrow(self, _: Syntax, scope: Scope, head: Any, body: Syntax) -> Value:
        names = head.children[0].children if head.data == "group" else [head]
        return Procedure(_argument_names(names), (), (body,), scope, self._file)

    def _on_procedure(self, _: Syntax, scope: Scope, head: Any, own: Any, body: Any) -> Value:
        names = tuple(map(str, own.children))
        arguments = _argument_names(head.children)
        return Procedure(arguments, names, tuple(body.children), scope, self._file)

    def _on_call(self, syntax: Syntax, scope: Scope, head: Any, arguments: Any) -> Value:
        name = str(head.children[0]) if head.data == "name" else "this"
        if name == "Record":
            return self._record({}, arguments, scope)
        if head.data == "index" and head.children[0] == Tree("name", ["Record"]):
            base = self._evaluate(head.children[1], scope)
            if not isinstance(base, Record):
                raise FormulaError(f"Record[...] extends a record, not {describe(base)}.")
            return self._record(base.fields, arguments, scope)
        if name == "add" and name not in scope:
            return self._series(arguments.children, scope)
        if name == "fsolve" and name not in scope:
            return self._root(arguments.children, scope)
        function = self._evaluate(head, scope)
        values = [self._evaluate(argument, scope) for argument in arguments.children]
        return self._apply(name, function, values, self._where(syntax))

    def _record(self, base: dict[str, Value], sequence: Syntax, scope: Scope) -> Record:
        entries = _equations(sequence, "a record is written Record('name' = value, ...).")
        return Record(base | {name: self._evaluate(value, scope) for name, value in entries})

    def _root(self, arguments: Sequence[Any], scope: Scope) -> Value:
        form = "a root is written fsolve(left = right, x = low..high)."
        name, ends = _range(arguments, form)
        if arguments[0].data != "comparison" or arguments[0].children[1] != "=":
            raise FormulaError(form)
        unknown = self.algebra.leaf(Op.INPUT, f"unknown {self._steps}")
        inner: Scope = ChainMap({name: unknown}, scope)
        left, right = (
            as_number(self._evaluate(side, inner)) for side in arguments[0].children[::2]
        )
        low, high = (as_number(self._evaluate(end, scope)) for end in ends)
        residual = self.algebra.subtract(left, right)
        return equations.root(self.algebra, residual, unknown.node, low, high)

    def _series(self, arguments: Sequence[Any], scope: Scope) -> Value:
        name, ends = _range(arguments, "a series is written add(term, k = 0..5).")
        low, high = (as_integer(self._evaluate(end, scope)) for end in ends)
        total = self.algebra.zero
        for k in range(low, high + 1):
            inner: Scope = ChainMap({name: self.algebra.constant(k)}, scope)
            total = self.algebra.add(total, as_number(self._evaluate(arguments[0], inner)))
        return total

    def _on_number(self, _: Syntax, scope: Scope, text: str) -> Value:
        return self.algebra.constant(+decimal.Decimal(text))

    def _on_name(self, _: Syntax, scope: Scope, name: str) -> Value:
        if name not in scope:
            raise FormulaError(f"unknown name {str(name)!r}. {nearest(name, scope)}")
        if scope[name] is None:
            raise FormulaError(f"{str(name)!r} is used before it has a value.")
        if scope[name] is self.globals.get(name):
            callers = (function.file for function, _ in self._calls)
            self._definitions.note_use(str(name), callers if self._calls else [self._file])
        return scope[name]

    def _on_quoted(self, _: Syntax, scope: Scope, name: str) -> Value:
        raise FormulaError("quotes belong only around the field names of a Record.")

    def _on_span(self, _: Syntax, scope: Scope, *ends: Syntax) -> Value:
        raise FormulaError("a range belongs only in add(term, k = 0..5) or in fsolve.")

    def _on_group(self, _: Syntax, scope: Scope, sequence: Any) -> Value:
        if len(sequence.children) != 1:
            raise FormulaError("brackets hold one expression. A decimal mark is '.', not ','.")
        return self._evaluate(sequence.children[0], scope)

    def _on_list(self, _: Syntax, scope: Scope, sequence: Any) -> Value:
        return [self._evaluate(item, scope) for item in sequence.children]

    def _on_index(self, _: Syntax, scope: Scope, owner: Syntax, position: Syntax) -> Value:
        items, index = self._evaluate(owner, scope), as_integer(self._evaluate(position, scope))
        if not isinstance(items, list):
            raise FormulaError(f"only a list has an index, and this is {describe(items)}.")
        if not 1 <= index <= len(items):
            raise FormulaError(f"index {index} is outside 1..{len(items)}.")
        return items[index - 1]

    def _on_member(self, _: Syntax, scope: Scope, owner: Syntax, name: str) -> Value:
        record = self._evaluate(owner, scope)
        if not isinstance(record, Record):
            raise FormulaError(f"':-{name}' needs a point or a record, not {describe(record)}.")
        if name not in record.fields:
            raise FormulaError(f"unknown field {str(name)!r}. {nearest(name, record.fields)}")
        return record.fields[name]

    def _on_signed_sum(self, _: Syntax, scope: Scope, *parts: Any) -> Value:
        parts = parts if isinstance(parts[0], str) else ("+", *parts)
        total = self.algebra.zero
        for sign, part in zip(parts[::2], parts[1::2], strict=True):
            combine = self.algebra.add if sign == "+" else self.algebra.subtract
            total = combine(total, as_number(self._evaluate(part, scope)))
        return total

    def _on_product(self, _: Syntax, scope: Scope, first: Syntax, *parts: Any) -> Value:
        total = as_number(self._evaluate(first, scope))
        for operator, part in zip(parts[::2], parts[1::2], strict=True):
            combine = self.algebra.multiply if operator == "*" else self.algebra.divide
            total = combine(total, as_number(self._evaluate(part, scope)))
        return total

    def _on_power(self, _: Syntax, scope: Scope, *parts: Syntax) -> Value:
        base, exponent = (as_number(self._evaluate(part, scope)) for part in parts)
        if not exponent.is_constant:
            return _free_power(self.algebra, base, exponent, self.parameters)
        return library.power(self.algebra, base, exponent)

    def _on_comparison(self, _: Syntax, scope: Scope, left: Any, sign: str, right: Any) -> Value:
        a, b = (as_number(self._evaluate(side, scope)) for side in (left, right))
        if sign in _MIRRORED:
            a, sign, b = b, _MIRRORED[sign], a
        result = self.algebra.compare(_RELATIONS[sign], a, b)
        return self.algebra.negation(result) if sign == "<>" else result

    def _on_negated(self, _: Syntax, scope: Scope, operand: Syntax) -> Value:
        return self.algebra.negation(as_condition(self._evaluate(operand, scope)))

    def _on_conjunction(self, syntax: Syntax, scope: Scope, *parts: Syntax) -> Value:
        op = Op.AND if syntax.data == "conjunction" else Op.OR
        values = [self._evaluate(part, scope) for part in parts]
        if any(value is (op is Op.OR) for value in values):  # that one decides
            values = [value for value in values if not is_undefined(value)]
        conditions = list(map(as_condition, values))
        return reduce(lambda a, b: self.algebra.logical(op, a, b), conditions)

    _on_disjunction = _on_conjunction


def _equations(sequence: Any, form: str) -> list[tuple[str, Syntax]]:
    """The entries of ``a = 1, 'b' = 2``. `form` is the message for anything else."""
    entries = []
    for entry in sequence.children:
        if entry.data != "comparison" or entry.children[1] != "=":
            raise FormulaError(form)
        left, _, right = entry.children
        if left.data not in ("name", "quoted"):
            raise FormulaError(form)
        entries.append((str(left.children[0]), right))
    return entries


def _range(arguments: Sequence[Any], form: str) -> tuple[str, tuple[Syntax, Syntax]]:
    """The name and the ends in a second argument such as ``k = 0..5``."""
    if len(arguments) != 2 or arguments[1].data != "span":
        raise FormulaError(form)
    equation, last = arguments[1].children
    ((name, first),) = _equations(Tree("sequence", [equation]), form)
    return name, (first, last)


def _argument_names(parts: Sequence[Any]) -> tuple[str, ...]:
    names = tuple(str(part.children[0]) for part in parts if part.data == "name")
    if len(set(names)) != len(parts):
        raise FormulaError("a function's arguments are distinct names, as in (x, y) -> x*y.")
    return names
