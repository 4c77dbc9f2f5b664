"""Fuse products into the sums that use them: a multiply-add takes the time of one operation.

It is done here and not by the compiler, so that every lane and every copy of a loop body rounds
alike. That is why a point's result does not depend on its place in the grid.

    in:   p = mul(a, b);  s = sub(c, p)
    out:  s = fnma(a, b, c)
"""

from .program import Copier, Instruction, Program, program, users_of


def fuse(source: Program) -> Program:
    users = users_of(source.instructions)
    results = set(source.results)

    def saving(x: Instruction) -> float:
        """How much of a product goes away if one more of its users takes it in."""
        if x.op != "mul" or x in results or any(u.op not in ("add", "sub") for u in users[x]):
            return 0
        return 1 / len(users[x])

    copier = Copier()
    for step in source.instructions:
        op, args = step.op, step.args
        if op in ("add", "sub") and (saving(args[0]) or saving(args[1])):
            a, b = args
            if saving(a) > saving(b):
                op, args = "fma" if op == "add" else "fms", (*a.args, b)
            else:
                op, args = "fma" if op == "add" else "fnma", (*b.args, a)
        data = step.data if op == "root" else None
        copier.new[step] = copier.emit(op, *map(copier.copy, args), data=data)
    return program(map(copier.copy, source.results))
