"""Model text in EViews notation, parsed by the grammar beside this file. Nothing in it is run."""

from __future__ import annotations

import math
import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cache
from pathlib import Path
from typing import Any

from lark import Lark, Token, Transformer, UnexpectedInput, UnexpectedToken, v_args

from scotmod.data.errors import InputError
from scotmod.models.timeseries.expressions import Expr, combine, lift, series
from scotmod.models.timeseries.functions import PLAIN_NAMES, call

_TYPESET = str.maketrans({"−": "-", "–": "-", "‘": "'", "’": "'", "“": '"', "”": '"', "×": "*"})
_CODE = re.compile(r"""(?:[^'"]|"[^"]*"?)*""")
_SETTINGS = re.compile(r"\s*(@innov|assign\s+[@\w])", re.IGNORECASE)
_PROGRAM = re.compile(
    r"\s*(\w+\.(append|merge|solve|ls)\b|(smpl|series|genr|wfopen|wfcreate|model|equation|scalar)\s+[@\w\"])",
    re.IGNORECASE,
)
_QUOTED = re.compile(r'\s*"((?:[^"]|"")*=(?:[^"]|"")*)"\s*')
_BRACKETED, _SIGNED = "bracketed", "signed"
_OFTEN_SERIES = ("d", "logit", "cnorm", "dnorm", "sin", "cos")
"""Functions whose names, with a whole number in brackets, are taken for a lagged series."""


@dataclass(frozen=True)
class Statement:
    """`kind` is a statement of the grammar. `comment` is the comment just above it."""

    kind: str
    parts: tuple[Any, ...]
    place: str
    text: str
    comment: str


class _MistakeError(Exception):
    def __init__(self, token: Token, problem: str) -> None:
        self.line, self.column, self.problem = token.line, token.column, problem


@v_args(inline=True)
class _Builder(Transformer[Token, Any]):
    def number(self, token: Token) -> Expr:
        if float(token) == float("inf"):
            raise _MistakeError(token, f"{token} is too large a number.")
        return lift(float(token))

    def text(self, token: Token) -> Expr:
        return Expr("text", date=token.strip('"'))

    def name(self, token: Token) -> Expr:
        return series(token)[0]

    def function(self, token: Token, *arguments: Expr) -> Expr:
        try:
            return call(token, *arguments)
        except InputError as error:
            raise _MistakeError(token, str(error)) from None

    def applied(self, token: Token, *arguments: Expr) -> Expr:
        """A name and brackets are a lag if they hold a whole number, unless as in log(2).

        Such a call has 1 as its `number`, in case a series turns out to have the function's name.
        """
        offset = arguments[0].number if arguments[0].kind == "number" else 0.5
        is_whole = len(arguments) == 1 and offset.is_integer()
        if token.lower() in PLAIN_NAMES and not (is_whole and token.lower() in _OFTEN_SERIES):
            return replace(self.function(token, *arguments), number=float(is_whole))
        if not is_whole or abs(offset) > 1000:
            raise _MistakeError(
                token,
                f"{token} is not a function, so its brackets must hold a lag, as in {token}(-1). "
                "Is a * or an @ missing?",
            )
        is_index = offset > 0 and (arguments[0].name != _SIGNED or token.type == "LINK")
        return Expr("series", name=_vector(token), lag=-int(offset), number=offset * is_index)

    def bracket(self, inner: Expr) -> Expr:
        return replace(inner, name=_BRACKETED) if inner.kind == "^" else inner

    def unary(self, sign: Token, operand: Expr) -> Expr:
        if sign == "+":
            return replace(operand, name=_SIGNED) if operand.kind == "number" else operand
        if operand.kind == "^" and operand.name != _BRACKETED and not _is_odd(operand):
            raise _MistakeError(sign, "programs differ on what -a^b means. Write -(a^b) or (-a)^b.")
        return lift(-operand.number) if operand.kind == "number" else -operand

    def binary(self, left: Expr, operator: Token | str, right: Expr) -> Expr:
        """A comparison with NA tests for a missing figure, and a text beside @date is a date."""
        names = [side.name if side.kind == "series" else "" for side in (left, right)]
        if "NA" in names and operator in ("=", "<>"):
            return call("eqna" if operator == "=" else "neqna", left, right)
        if "@DATE" in names:
            left, right = (call("dateval", x) if x.kind == "text" else x for x in (left, right))
        return combine(str(operator), left, right)

    def equal(self, left: Expr, right: Expr) -> Expr:
        return self.binary(left, "=", right)

    def lagged_error(self, name: Token, lag: Token, value: Expr) -> Expr:
        if name.upper() not in ("AR", "SAR") or not lag.isdigit() or not 0 < int(lag) <= 400:
            raise _MistakeError(
                name,
                f"{name}({lag}) cannot be solved here. Errors can have AR and SAR terms. For an MA "
                "term, give its past errors as a series.",
            )
        return Expr("error", (value,), function=name.upper(), number=float(lag))

    def setting(self, *tokens: Token) -> None:
        """An option such as ESTSMPL, which only records how the equation was estimated."""

    def errors(self, *options: Expr | None) -> Expr:
        return Expr("errors", tuple(option for option in options if option is not None))

    def both(self, left: Expr, right: Expr) -> Expr:
        return combine("and", left, right)

    def either(self, left: Expr, right: Expr) -> Expr:
        return combine("or", left, right)

    def coefficient(self, name: Token, index: Token | None = None) -> str:
        if index is not None and not (index.isdigit() and int(index)):
            raise _MistakeError(index, "a vector's elements are numbered from 1.")
        return _vector(name) + ("" if index is None else f"({int(index)})")

    def assignment(self, name: str, *number: Token) -> tuple[str, float]:
        return name, math.copysign(self.number(number[-1]).number, -1 if number[0] == "-" else 1)


def _vector(name: Token) -> str:
    return name.upper().replace(".@COEFS", ".@COEF")


def _is_odd(power: Expr) -> bool:
    """Whether the power is odd, so that (-a)^b and -(a^b) are equal."""
    base, exponent = power.arguments
    return base.kind != "^" and exponent.kind == "number" and exponent.number % 2 == 1


@cache
def _parser() -> Lark:
    grammar = (Path(__file__).parent / "grammar.lark").read_text(encoding="utf-8")
    return Lark(grammar, parser="lalr", transformer=_Builder())


def parse(text: str, place: str) -> Iterator[Statement]:
    """Each statement in turn. An error gives the line and the column."""
    for first, code, comment in _logical_lines(text):
        if _SETTINGS.match(code):
            continue  # these set EViews's scenarios and shocks, and change no equation
        try:
            tree = _parser().parse(code)
        except _MistakeError as error:
            line, column, problem = error.line, error.column, error.problem
        except InputError as error:
            line, column, problem = 1, 1, str(error)
        except UnexpectedInput as error:
            line, column, problem = _explain(error, code)
        else:
            where = f"{place}, line {first}"
            yield Statement(
                str(tree.data), tuple(tree.children), where, " ".join(code.split()), comment
            )
            continue
        line = line or 1
        shown = code.split("\n")[line - 1].expandtabs(1)
        start = max(0, (column or 1) - 61)
        pointer = f"\n  {shown[start : start + 100]}\n  {' ' * ((column or 1) - 1 - start)}^"
        raise InputError(f"{place}, line {first + line - 1}, column {column}: {problem}{pointer}")


def _explain(error: UnexpectedInput, code: str) -> tuple[int, int, str]:
    if code.lstrip().startswith(":"):
        advice = "Write its equation out, or unlink the model in EViews: NAME.unlink @all."
        return 1, code.index(":") + 1, f"this links to an EViews object. {advice}"
    if _PROGRAM.match(code):
        advice = (
            "Run the program in EViews and save the workfile as .wf2, or copy out the equations."
        )
        return 1, 1, f"this is a command of an EViews program, not an equation. {advice}"
    if isinstance(error, UnexpectedToken) and error.token.type == "$END":
        lines = code.rstrip().split("\n")
        lacks = (
            "a closing bracket" if code.count("(") > code.count(")") else "the rest of the equation"
        )
        return (
            len(lines),
            len(lines[-1]) + 1,
            f"the line ends before {lacks}. To go on below, end it with _.",
        )
    found = error.token if isinstance(error, UnexpectedToken) else code[error.pos_in_stream or 0]
    return (
        error.line,
        error.column,
        f'"{found}" does not belong here. Look for a missing operator or bracket.',
    )


def _logical_lines(text: str) -> Iterator[tuple[int, str, str]]:
    """Each statement's first line number, its code, and the comment above it. A _
    continues a line.
    """
    pending: list[str] = []
    comments: list[str] = []
    lines = text.translate(_TYPESET).replace("\r\n", "\n").split("\n")
    for number, line in enumerate([*lines, ""], 1):
        if quoted := _QUOTED.fullmatch(line):  # a spreadsheet puts each line in quotes
            line = quoted[1].replace('""', '"')
        code = (_CODE.match(line) or [""])[0]
        if re.search(r"(^|\W)_\s*$", code):
            pending.append(code.rstrip()[:-1])
        elif code.strip() or pending:
            yield number - len(pending), "\n".join([*pending, code]), " ".join(comments)
            pending, comments = [], comments if code.lstrip().lower().startswith("@coef") else []
        else:
            comments = [*comments, line.strip(" \t'")] if line.strip(" \t'") else []
