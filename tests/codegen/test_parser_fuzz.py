"""Whatever a source holds, it gives a formula or a located error, and quickly."""

import contextlib
import re

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from support import MAPLE

from acii_xc.codegen.expressions.errors import SourceError
from acii_xc.codegen.frontend.source import read_source
from acii_xc.codegen.passes import generate

HEADER = "(* name: mine *)\n"
SEED = """params := [k = 0.8, m = 2]:
c := [1, -0.5]:
f := proc(x) local y; y := Record('a' = x^2);
piecewise(x < 1 and true, y:-a, add(c[i]*x^i, i = 1..2)) end proc:
zk := p -> -f(p:-rs)*ln(1 + k*p:-n^(1/3))/max(m, 1e-3):"""
TOKEN = r"\d+(?:\.\d+)?(?:e-\d)?|\w+|:=|:-|->|\.\.|\S"
WORDS = sorted(
    {*re.findall(TOKEN, SEED), "0", "1e300", "1e-300", "not", "(*", "*)", "#", '$include "x"', "\0"}
)

LEAVES = st.sampled_from(
    ["0", "1", "2", "0.5", "1e200", "1e-200", "k", "p:-n", "p:-rs", "p:-zeta", "p", "true"]
)
FORMS = (
    "(A + B)|(A - B)|(A*B)|(A/B)|(A)^(B)|(-A)|exp(A)|ln(A)|log1p(A)|sqrt(A)|abs(A)|min(A, B)"
    "|piecewise(A < B, A)|piecewise(A = B, B, A)|at_most(A, B)|positive(A)|prefer(A, B)|[A][B]"
)
EXPRESSIONS = st.recursive(
    LEAVES,
    lambda inner: st.builds(
        lambda form, a, b: re.sub("[AB]", lambda m: a if m[0] == "A" else b, form),
        st.sampled_from(FORMS.split("|")),
        inner,
        inner,
    ),
    max_leaves=6,
)


@pytest.fixture(scope="module")
def attempt(tmp_path_factory):
    path = tmp_path_factory.mktemp("fuzz") / "mine.mpl"

    def attempt(text):
        path.write_bytes(text if isinstance(text, bytes) else (HEADER + text).encode())
        return generate(read_source(path, MAPLE))

    return attempt


def assert_code_or_error(attempt, text):
    with contextlib.suppress(SourceError):
        assert not re.search(r"\b(inf|nan)\b", "".join(attempt(text)))


@settings(max_examples=300)
@given(
    edits=st.lists(
        st.tuples(st.integers(0, 200), st.integers(0, 2), st.sampled_from(["", *WORDS])),
        min_size=1,
        max_size=3,
    )
)
def test_edited_sources(edits, attempt):
    tokens = re.findall(TOKEN, SEED)
    for place, removed, word in edits:
        tokens[place % len(tokens) : place % len(tokens) + removed] = [word]
    assert_code_or_error(attempt, " ".join(tokens))


@settings(max_examples=150)
@given(expression=EXPRESSIONS)
def test_random_formulas(expression, attempt):
    assert_code_or_error(attempt, f"params := [k = 1]:\nzk := p -> {expression}:")


@settings(max_examples=100)
@given(data=st.binary(max_size=60), with_header=st.booleans())
def test_random_bytes(data, with_header, attempt):
    assert_code_or_error(attempt, HEADER.encode() * with_header + data)


def test_the_seed_is_valid(attempt):
    assert "log 1" in attempt(SEED).tuned


DOUBLING = "f0 := x -> x + 1:" + "".join(f"f{i + 1} := x -> f{i}(f{i}(x)):" for i in range(30))
REFUSED = {
    "size": ("#" * 200_000, "larger than 128 KiB"),
    "depth": ("zk := p -> " + "(" * 20_000 + "1" + ")" * 20_000 + ":", "nested more than"),
    "depth of calls": ("zk := p -> " + "exp(" * 5000 + "1" + ")" * 5000 + ":", "nested more than"),
    "depth of a callee": ("zk := p -> p" + "[1]" * 9000 + "(1):", "nested more than"),
    "steps": (DOUBLING.replace("x + 1", "x") + "zk := p -> f30(1):", "steps"),
    "graph": (DOUBLING + "zk := p -> f30(p:-n):", "operations"),
    "series": ("zk := p -> add(1, i = 1..10^12):", "steps"),
    "mutual recursion": ("f := x -> g(x): g := x -> f(x): zk := f:", "recursion"),
    "self-application": ("zk := p -> (f -> f(f))(f -> f(f)):", "recursion"),
    "exponent": ("zk := p -> p:-n^(10^9):", "exponent"),
    "tower of exponents": ("zk := p -> ((((1 + p:-n)^999)^999)^999)^999:", "exponent"),
    "number": ("zk := p -> 1e99999999999999999999:", "outside the range"),
    "tiny number": ("zk := p -> 1 + 1e-350*p:-n:", "outside the range"),
    "open comments": ("(*" * 30_000, "never closed"),
    "not a point": ("unpolarized_point := x -> 1: zk := p -> 1:", "built in"),
    "folder": ('$include "."', "cannot find"),
    "prefer": ("zk := proc(p) prefer(1 + p:-n, 0); prefer(0, 1) end proc:", "prefer"),
}


@pytest.mark.parametrize("case", REFUSED)
def test_refused(case, attempt):
    text, cause = REFUSED[case]
    with pytest.raises(SourceError, match=cause):
        attempt(text)
