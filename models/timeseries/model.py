"""A time-series model: equations, each determining one series, and their coefficients."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from operator import methodcaller
from pathlib import Path

from scotmod.data.errors import InputError, suggest
from scotmod.data.series.dates import periods_a_year
from scotmod.data.series.workfile import Page, Workfile, read_workfile
from scotmod.data.sheets.safe_files import PathLike, read_bytes
from scotmod.data.sheets.spelling import decode
from scotmod.models.timeseries.calendar import CALENDAR
from scotmod.models.timeseries.equation import Equation, with_errors_written_out
from scotmod.models.timeseries.expressions import Expr, series
from scotmod.models.timeseries.parser import Statement, parse

_DEEPEST = 2000
"""Each level of an equation takes about a millisecond to translate for the solver."""


@dataclass(eq=False, repr=False)
class Model:
    """Equations by the series that each determines. Any other name is a coefficient or exogenous.

    `add_factors` are the series named by @add, which are zero where there are no data. `anchors`
    are numbers that are otherwise taken from the data: the month in which @trend is zero, and
    statistics such as @elem. `declared` has each place that gives a coefficient. `numbers` are a
    workfile's, which become coefficients if an equation uses them.
    """

    equations: dict[str, Equation] = field(default_factory=dict)
    coefficients: dict[str, float] = field(default_factory=dict)
    add_factors: set[str] = field(default_factory=set)
    anchors: dict[str, float] = field(default_factory=dict)
    declared: dict[str, list[str]] = field(default_factory=dict)
    numbers: dict[str, float] = field(default_factory=dict)

    def read(self, path: PathLike, *, replace: bool = False) -> Model:
        """Add a file's equations, as a block named after it. Gives the model back.

        From an EViews workfile, it takes the longest model, and the numbers that this uses.
        """
        if workfile := read_workfile(path):
            return self.read_workfile(workfile, replace=replace)
        text = decode(read_bytes(Path(path)), str(path))[0]
        return self.parse(text, str(path), block=Path(path).stem, replace=replace)

    def read_workfile(
        self, workfile: Workfile, name: str | None = None, *, replace: bool = False
    ) -> Model:
        page, found = workfile.model(name)
        self.take_numbers(page)
        place = f"{workfile.path}, model {found.name}"
        try:
            return self.parse(found.text, place, block=found.name, replace=replace)
        except InputError as error:
            advice = f"To edit its text: scotmod new {workfile.path.name} --out equations.txt"
            raise InputError(f"{error}\n{advice}") from None

    def take_numbers(self, page: Page) -> None:
        """Store a workfile's scalars and vectors, and start @trend in its first period."""
        self.numbers |= page.numbers
        if page.data is not None:
            self.anchors["@TREND"] = page.data.index[0].asfreq("M", "start").ordinal

    def parse(
        self,
        text: str,
        place: str = "The model",
        *,
        block: str = "",
        origin: str = "",
        replace: bool = False,
    ) -> Model:
        """Add the equations of a text. With `replace`, they may take the place of earlier ones.

        So may its coefficients. `origin` is for equations with no @origin.
        """
        own: list[str] = []
        statements = list(parse(text, place))
        self._declare([s for s in statements if s.kind == "coef"], may_replace=replace)
        for statement in (s for s in statements if s.kind not in ("coef", "add")):
            if statement.kind in ("equation", "identity"):
                left, right = statement.parts
                variable = self._determined(left, statement.place)
                right = with_errors_written_out(left, right, statement.place)
                about = statement.text, statement.place, block, statement.comment
                equation = Equation(
                    variable, left, right, *about, statement.kind == "identity", origin=origin
                )
                self._add(equation, may_replace=replace and variable not in own)
                own.append(variable)
            elif not own:
                raise InputError(f"{statement.place}: @{statement.kind} must follow its equation.")
            else:
                self._specify(own[-1], statement)
        self._find_coefficients()
        for statement in (s for s in statements if s.kind == "add"):
            self._shift(statement)
        return self

    def equation(
        self,
        equation: Expr,
        *,
        identity: bool = False,
        estimate: Sequence[str] = (),
        levels: Sequence[Expr] = (),
        instruments: Sequence[Expr] = (),
        replace: bool = False,
    ) -> None:
        """Add `left == right`, which determines the first series on its left."""
        if not isinstance(equation, Expr) or equation.kind != "=":
            raise InputError("Write an equation as left == right, with a series on the left.")
        left, right = equation.arguments
        variable = self._determined(left, repr(equation))
        estimated = tuple(name.upper() for name in estimate)
        place = f"The equation for {variable}"
        made = Equation(
            variable,
            left,
            right,
            repr(equation),
            place,
            is_identity=identity,
            estimated=estimated,
            levels=tuple(levels),
            instruments=tuple(instruments),
        )
        self._add(made, may_replace=replace)

    def set_coefficients(self, coefficients: Mapping[str, float]) -> None:
        """Change coefficients that the model has."""
        for name, value in coefficients.items():
            if name.upper() not in self.coefficients:
                raise InputError(
                    f'The model has no coefficient "{name}". {suggest(name, self.coefficients)}'
                )
            self.coefficients[name.upper()] = float(value)

    def only(self, variables: Iterable[str]) -> Model:
        """A copy with just the equations for these series."""
        equations = {name: self.equations[name] for name in variables}
        return Model(equations, dict(self.coefficients), {*self.add_factors}, dict(self.anchors))

    def at_frequency(self, frequency: str, known: Collection[str] = ()) -> Model:
        """A checked copy for annual ("Y"), quarterly ("Q") or monthly ("M") data."""
        self.check(known)
        resolved = methodcaller("at_frequency", periods_a_year(frequency))
        equations = {name: e.changed(resolved) for name, e in self.equations.items()}
        return Model(equations, self.coefficients, self.add_factors, dict(self.anchors))

    @property
    def endogenous(self) -> list[str]:
        return list(self.equations)

    @property
    def exogenous(self) -> list[str]:
        names = {name for equation in self.equations.values() for name in equation.names}
        return sorted(names - {*CALENDAR, *self.equations, *self.coefficients})

    @property
    def series(self) -> list[str]:
        """Every series in use, the endogenous first, and last those that only estimation needs."""
        terms = [x for e in self.equations.values() for x in (*e.levels, *e.instruments)]
        extra = [n.name for x in terms for n in x.all_nodes() if n.kind in ("series", "missing")]
        names = dict.fromkeys([*self.endogenous, *self.exogenous, *extra])
        return [name for name in names if name not in self.coefficients and name not in CALENDAR]

    def check(self, known: Collection[str] = ()) -> None:
        """Raise an error if the model is malformed. `known` are the series in the data."""
        if not self.equations:
            raise InputError("The model has no equations. Write one a line, as in Y = C + I.")
        for equation in self.equations.values():
            if equation.variable in self.coefficients:
                raise InputError(
                    f"{equation.place}: {equation.variable} is a coefficient too. Rename one."
                )
            for problem in filter(None, (self._problem(node, known) for node in equation.doubts)):
                raise InputError(f"{equation.place}: {problem}")
            used = [name for name in equation.names if name in self.coefficients]
            for name in (name for name in equation.estimated if name not in used):
                raise InputError(
                    f"{equation.place}: {name} is to be estimated, and is not a "
                    "coefficient of this "
                    f"equation. Declare it with @coef. {suggest(name, used)}"
                )

    def __repr__(self) -> str:
        return f"<Model: {len(self.equations)} equations, {len(self.exogenous)} exogenous series>"

    def _problem(self, node: Expr, known: Collection[str]) -> str:
        if node.kind == "text":
            return (
                f"{node!r} is a text, where a number is needed. For a date, use @dateval({node!r})."
            )
        if node.kind == "errors":
            return "an AR term is added to the right side, as in Y = 2*X + [AR(1)=0.5]."
        name = node.name.upper()
        if node.kind == "call":
            is_series = name in known or any(name in e.names for e in self.equations.values())
            return is_series * (
                f"{name} is both a series and a function, so {node!r} could be either. Rename the "
                f"series, as EViews would have you do, or write @{node!r} for the function."
            )
        element = f"{name}({node.number:g})"
        if name in self.coefficients:
            return (
                f"{name} is one coefficient, so {element} has no meaning. For a vector, give each "
                f"element, as in @coef {element} = 0.5."
            )
        is_vector = name == "C" or "@COEF" in name
        if is_vector or any(
            own.startswith(f"{name}(") for own in (*self.coefficients, *self.numbers)
        ):
            lead = f" For a lead of a series, write {name}(+{node.number:g})." * (name == "C")
            return f"the coefficient {element} has no value. Give one: @coef {element} = 0.5.{lead}"
        return ""

    def _declare(self, statements: Sequence[Statement], *, may_replace: bool) -> None:
        own = set()
        for statement in statements:
            for name, value in statement.parts:
                if may_replace and name not in own:
                    self.declared.pop(name, None)
                if name in self.declared and self.coefficients[name] != value:
                    raise InputError(
                        f"{statement.place}: the coefficient {name} has another value already "
                        f"({self.declared[name][0]}). Rename one of them."
                    )
                self.coefficients[name] = value
                self.declared.setdefault(name, []).append(statement.place)
                own.add(name)

    def _find_coefficients(self) -> None:
        """Tell the elements of vectors from leads, and take up the workfile's numbers in use."""

        def is_element(node: Expr) -> bool:
            element = f"{node.name}({node.number:g})"
            is_named = node.kind in ("series", "missing") and node.number > 0
            return is_named and (element in self.coefficients or element in self.numbers)

        def named(node: Expr) -> Expr:
            return (
                Expr(node.kind, name=f"{node.name}({node.number:g})") if is_element(node) else node
            )

        for variable, equation in self.equations.items():
            if any(map(is_element, equation.doubts)):
                equation = self.equations[variable] = equation.changed(lambda x: x.rewritten(named))
            for name in equation.names:
                if name in self.numbers and name not in self.equations:
                    self.coefficients.setdefault(name, self.numbers[name])

    def _determined(self, left: Expr, place: str) -> str:
        names = [
            leaf.name
            for leaf in left.leaves()
            if leaf.kind == "series" and not leaf.lag and not leaf.number
            if leaf.name not in CALENDAR and leaf.name not in self.coefficients
        ]
        if not names:
            raise InputError(
                f"{place}: the left side needs a series, unlagged, for the equation to determine."
            )
        return next((name for name in names if name not in self.numbers), names[0])

    def _add(self, equation: Equation, *, may_replace: bool) -> None:
        if (earlier := self.equations.get(equation.variable)) and not may_replace:
            raise InputError(
                f"{equation.place}: {equation.variable} has an equation already ({earlier.place}). "
                "An equation determines the first series on its left."
            )
        if max(equation.left.depth, equation.right.depth) > _DEEPEST:
            raise InputError(
                f"{equation.place}: has more than {_DEEPEST:,} operations inside one another. "
                "Give a part of it an equation of its own."
            )
        self.equations[equation.variable] = equation

    def _specify(self, variable: str, statement: Statement) -> None:
        equation, parts = self.equations[variable], statement.parts
        if statement.kind == "levels":
            equation = replace(equation, levels=(*equation.levels, *parts))
        elif statement.kind == "instruments":
            equation = replace(equation, instruments=(*equation.instruments, *parts))
        elif statement.kind == "origin":
            equation = replace(equation, origin=parts[0].lower())
        else:
            equation = replace(equation, estimated=(*equation.estimated, *parts))
        self.equations[variable] = equation

    def _shift(self, statement: Statement) -> None:
        """@add(i) adds a series to the right side, and @add(v) adds it to the solution."""
        keyword, variable, name = (str(part).upper() for part in statement.parts)
        if variable not in self.equations:
            hint = suggest(variable, self.equations)
            raise InputError(f"{statement.place}: {variable} has no equation to add to. {hint}")
        equation, (own, factor) = self.equations[variable], series(f"{variable} {name}")
        if name in self.add_factors and name in equation.names:
            raise InputError(f"{statement.place}: {name} is added to {variable} already. Keep one.")
        if "V" in keyword:
            equation = replace(equation, left=equation.left.substitute(variable, own - factor))
        else:
            equation = replace(equation, right=equation.right + factor)
        self.equations[variable] = equation
        self.add_factors.add(name)
