"""CPLEX's LP format, with quadratic terms in the objective and the rows."""

import re
from math import inf, isfinite

import numpy as np
import scipy.sparse as sp

from conesolve.core.inputs import widened
from conesolve.formats.columns import NONE, Columns
from conesolve.formats.faults import MAX_DIMENSION, BadFile, quoted, unsupported, within
from conesolve.formats.lines import number, text_of
from conesolve.formats.lp_tokens import REFUSED, Tokens
from conesolve.formats.problem_file import ProblemFile, Products
from conesolve.formats.quadratic_rows import program
from conesolve.formats.ranged import Ranged

# GLPK states the objective's constant in a comment, and nowhere else.
_CONSTANT_COMMENT = re.compile(r"(?m)^[ \t]*\\\* constant term = (\S+) \*\\")

Limits = list[tuple[str, float]]


def parse(data: bytes) -> ProblemFile:
    """Read a quadratic program, a cone program or a concave one."""
    text = text_of(data)
    model = _Model(Tokens(text))
    if found := _CONSTANT_COMMENT.search(text):
        line = text.count("\n", 0, found.start()) + 1
        constant = number(found[1], line)
        if model.offset not in (0.0, constant):
            raise BadFile("the objective has one constant, and this comment another", line)
        model.offset = constant
    size, count = len(model.columns), len(model.names)
    row, column, value = np.array(model.linear, float).reshape(-1, 3).T
    A = sp.csr_array((value, (row.astype(np.intp), column.astype(np.intp))), (count, size))
    products = Products.of(model.products)
    own = products.take(products.rows == 0)
    half = sp.csr_array((own.values, (own.first, own.second)), (size, size))
    low, high = np.array(model.sides).T
    lb, ub = model.columns.bounds()
    P, c, names = half + half.T, A[[0]].toarray().ravel(), tuple(model.columns)
    given = Ranged(P, c, model.offset, A[1:], low[1:], high[1:], lb, ub, model.maximize, names)
    others = products.take(products.rows > 0)
    return program(given, others._replace(rows=others.rows - 1), model.names[1:])


class _Model:
    """The content of a file. Row 0 is the objective."""

    def __init__(self, tokens: Tokens) -> None:
        self._tokens, self.columns = tokens, Columns()
        self.linear: list[tuple[int, int, float]] = []
        self.products: list[tuple[int, int, int, float]] = []
        self.names, self.sides = ["the objective"], [(-inf, inf)]
        if (tokens.kind, tokens.text) != ("section", "objective"):
            raise tokens.fault("Minimize or Maximize, which opens a file in CPLEX's LP format")
        tokens.take()
        self.maximize = tokens.take().startswith("max")
        tokens.accept("label")
        self.offset = self._expression(0)
        if tokens.kind == "label":
            cause = f"a second objective {quoted(tokens.text)}, or a row before Subject To"
            raise unsupported(cause, tokens.line)
        readers = {"constraints": self._constraint, "bounds": self._bound}
        while (section := tokens.expect("section", "+, -, the next section or End")) != "end":
            if section == "objective":
                raise unsupported("several objectives", tokens.last_line)
            while tokens.kind not in ("section", "nothing"):  # Writers leave empty sections.
                if section in REFUSED.values():
                    raise unsupported(f"{section}, at {quoted(tokens.text)}", tokens.line)
                readers[section]()
                if tokens.line == tokens.last_line and tokens.kind not in ("label", "nothing"):
                    raise tokens.fault("the end of the line")
        if tokens.kind != "nothing":
            raise tokens.fault("nothing after End")
        if not self.columns:
            raise BadFile("the file has no variable", tokens.last_line)

    def _constraint(self) -> None:
        """Read [name:] [number relation] terms [relation number], with at least one relation."""
        tokens, row, line = self._tokens, len(self.names), self._tokens.line
        within(MAX_DIMENSION, "rows", row, line)
        self.names.append(tokens.accept("label").rstrip(": \t") or f"in line {line}")
        terms, empty = len(self.linear) + len(self.products), tokens.kind == "relation"
        constant = self._expression(row)
        relation = tokens.expect("relation", "+, -, <=, >= or =")
        if empty or terms < len(self.linear) + len(self.products):
            limits = _limits(relation, self._value())
        else:  # A number stood first.
            first, constant = constant, self._expression(row, within_line=True)
            limits = _limits(relation, first, mirrored=True)
            if tokens.kind == "relation":
                limits += _limits(tokens.take(), self._value())
        sides = NONE | dict(limits)
        if len(dict(limits)) < len(limits):
            raise BadFile("the two relations of a range must both be <= or both be >=", line)
        low, high = (widened(sides[side]) - constant for side in NONE)
        if not (low < inf and high > -inf):
            raise BadFile(f"no number meets the infinite side of {quoted(self.names[-1])}", line)
        self.sides.append((low, high))

    def _bound(self) -> None:
        tokens, line, limits = self._tokens, self._tokens.line, []
        if tokens.kind != "name":
            value = self._value()
            limits += _limits(tokens.expect("relation", "<=, >= or ="), value, mirrored=True)
        name = tokens.expect("name", "a variable")
        if tokens.kind == "relation":
            limits += _limits(tokens.take(), self._value())
        elif not limits:
            if tokens.text.lower() != "free":
                raise tokens.fault(f"<=, >=, = or free after {quoted(name)}")
            tokens.take()
            limits += NONE.items()
        for side, value in limits:
            self.columns.bound(name, side, value, line)

    def _expression(self, row: int, *, within_line: bool = False) -> float:
        """Store the terms of a row, and return its constant.

        If `within_line`, a lone number that ends its line also ends the row.
        """
        tokens, constant, first = self._tokens, 0.0, True
        while tokens.kind == "sign" or (first and tokens.kind in ("number", "name", "[")):
            sign = self._sign()
            if tokens.accept("["):
                self._bracket(row, sign)
            elif tokens.kind != "number":
                self.linear.append((row, self._variable(), sign))
            else:
                value = sign * number(tokens.take(), tokens.last_line, finite=False)
                if within_line and first and tokens.line > tokens.last_line:
                    return value
                if tokens.kind == "name":
                    if not isfinite(value):
                        raise BadFile("a coefficient must be finite", tokens.last_line)
                    self.linear.append((row, self._variable(), value))
                else:
                    constant += value
            first = False
        if first and within_line:
            raise tokens.fault("a number")
        return constant

    def _bracket(self, row: int, factor: float) -> None:
        """Read the products after an opening bracket."""
        tokens, terms = self._tokens, list[tuple[int, int, float]]()
        while tokens.kind == "sign" or (not terms and tokens.kind != "]"):
            value = self._sign() * number(tokens.accept("number") or "1", tokens.last_line)
            first = second = self._variable()
            if not tokens.accept("^"):
                tokens.expect("*", "* or ^ in a quadratic term")
                second = self._variable()
            elif number(tokens.expect("number", "the exponent 2"), tokens.last_line) != 2:
                raise unsupported("a power other than 2", tokens.last_line)
            terms.append((first, second, value))
        tokens.expect("]", "+, - or ]")
        if row == 0 or tokens.kind == "/":  # Readers disagree on an objective without / 2.
            tokens.expect("/", "/ 2 after the quadratic terms of the objective")
            if number(tokens.expect("number", "2 after /"), tokens.last_line) != 2:
                raise BadFile("quadratic terms may be divided by 2 only", tokens.last_line)
            factor /= 2
        self.products += [(row, first, second, factor * value) for first, second, value in terms]

    def _variable(self) -> int:
        return self.columns.place(self._tokens.expect("name", "a variable"), self._tokens.last_line)

    def _sign(self) -> float:
        sign = 1.0
        while mark := self._tokens.accept("sign"):
            sign = -sign if mark == "-" else sign
        return sign

    def _value(self) -> float:
        sign, tokens = self._sign(), self._tokens
        return sign * number(tokens.expect("number", "a number"), tokens.last_line, finite=False)


def _limits(relation: str, value: float, *, mirrored: bool = False) -> Limits:
    """Return the sides that a relation sets. If `mirrored`, the value stands on its left."""
    if not relation.strip("="):
        return [("lower", value), ("upper", value)]
    return [("upper" if ("<" in relation) != mirrored else "lower", value)]
