"""Working out a rule's formulas."""

import ast
import math
import threading
from collections.abc import Callable, Mapping, Sequence
from typing import Any, NamedTuple, cast

import numpy as np
import simpleeval

from ...files.notices import notice
from ...files.phrases import suggestion
from ...geometry import MetacentreError
from .arm import Arm, FormulaArm, arm_of
from .measures import CAPPED_FUNCTIONS, CAPPED_NAMES, FUNCTIONS, NAMES, Measures
from .rule_set import Needed, RuleSet
from .syntax import LEVER, PHI, check_names, tree_of


def _interpolated(x: float, xs: Sequence[float], ys: Sequence[float]) -> float:
    if len(xs) != len(ys):
        raise ValueError("its two lists differ in length")
    order = np.argsort(xs, kind="stable")
    return float(np.interp(x, np.take(xs, order), np.take(ys, order)))


def _unless_missing(pick: Callable[..., float]) -> Callable[..., float]:
    return lambda *values: math.nan if any(map(math.isnan, values)) else pick(values)


def _lever_area(lever: Arm | float, start: float, end: float) -> float:
    return arm_of(lever).area(start, end) if abs(start) + abs(end) <= 360 else math.nan


_MATHS = {
    "min": _unless_missing(min),
    "max": _unless_missing(max),
    "abs": abs,
    "sqrt": lambda value: math.sqrt(value) if value >= 0 else math.nan,
    "sin": lambda degrees: math.sin(math.radians(degrees)),
    "cos": lambda degrees: math.cos(math.radians(degrees)),
    "tan": lambda degrees: math.tan(math.radians(degrees)),
    "atan": lambda ratio: math.degrees(math.atan(ratio)),
    "interpolate": _interpolated,
    "line": lambda at_0, at_40: Arm(at_0, (at_40 - at_0) / 40),
    "cosine": lambda at_0: Arm(cosine=at_0),
    "lever_at": lambda lever, heel: heel if math.isnan(heel) else arm_of(lever).at(heel),
    "lever_area": _lever_area,
}
_DEEPEST = 10  # values within values


def is_missing(value: Any) -> bool:
    """Tell whether a formula's value does not exist."""
    return isinstance(value, float) and math.isnan(value)


class Call(NamedTuple):
    """One thing that a formula asked of the curve."""

    function: str
    arguments: tuple[Any, ...]


class _Known(NamedTuple):
    value: Any
    calls: tuple[Call, ...]
    varies: bool  # with the heel, within a lever


class _TooDeepError(Exception):
    """Values are nested too deeply for recursion. It names the one to work out first."""


class _Evaluator(simpleeval.SimpleEval):
    """An evaluator in which a test of a missing value is missing too, and not false.

    It takes longer to make than most formulas take, so each thread has one, which is told for
    which `formulas` it works just now.
    """

    formulas: Any = None
    nodes: dict[type, Callable[[Any], Any]]

    def __init__(self) -> None:
        super().__init__(functions={})
        self.nodes[ast.List] = lambda node: [*map(self._eval, node.elts)]

    def _eval(self, node: ast.AST) -> Any:
        """Go straight to a node's handler. `tree_of` has let nothing else through."""
        return node.value if isinstance(node, ast.Constant) else self.nodes[type(node)](node)

    def _eval_name(self, node: ast.Name) -> Any:
        return self.formulas.named(node.id)

    def _eval_call(self, node: ast.Call) -> Any:
        """Call a function, but leave a lever's formula to be worked out at each heel."""
        name = cast(ast.Name, node.func).id
        if name == LEVER:
            return self.formulas.lever(*node.args)
        if name == "min":
            return self.up_to(node, math.inf)
        arguments = [*map(self._eval, node.args)]
        if name in _MATHS:
            return _MATHS[name](*arguments)
        return self.formulas.measured(name, arguments, math.inf)

    def up_to(self, node: ast.AST, ceiling: float) -> Any:
        """Work out a node, or give the ceiling instead where that is less and is sooner known."""
        if isinstance(node, ast.Name):
            return self.formulas.named(node.id, ceiling)
        if isinstance(node, ast.Call) and isinstance(node.func, ast.Name):
            if node.func.id in CAPPED_FUNCTIONS:
                return self.formulas.measured(node.func.id, [*map(self._eval, node.args)], ceiling)
            if node.func.id == "min":
                values = []
                for argument in reversed(node.args):  # a cap is mostly written last
                    values.append(self.up_to(argument, min([ceiling, *values])))
                return _MATHS["min"](*values)
        return self._eval(node)

    def _eval_compare(self, node: ast.Compare) -> Any:
        values = [self._eval(operand) for operand in (node.left, *node.comparators)]
        if any(map(is_missing, values)):
            return math.nan
        tests = zip(node.ops, values, values[1:], strict=False)
        return all(self.operators[type(test)](left, right) for test, left, right in tests)

    def _eval_boolop(self, node: ast.BoolOp) -> Any:
        value = None
        for operand in node.values:
            value = self._eval(operand)
            if is_missing(value) or bool(value) == isinstance(node.op, ast.Or):
                break
        return value

    def _eval_unaryop(self, node: ast.UnaryOp) -> Any:
        value = self._eval(node.operand)
        return value if is_missing(value) else self.operators[type(node.op)](value)

    def _eval_ifexp(self, node: ast.IfExp) -> Any:
        test = self._eval(node.test)
        return test if is_missing(test) else self._eval(node.body if test else node.orelse)


class _Evaluators(threading.local):
    def __init__(self) -> None:
        self.evaluator = _Evaluator()


_evaluators = _Evaluators()


class Formulas:
    """A rule set's formulas, for one state of the ship and one side."""

    def __init__(self, rules: RuleSet, inputs: Mapping[str, Any], measures: Measures) -> None:
        self._rules, self._inputs, self._measures = rules, inputs, measures
        self._known: dict[str, _Known] = {}
        self._at_this_heel: dict[str, _Known] = {}
        self._calls: list[Call] = []
        self._depth = 0
        self._phi: float | None = None
        self._readings_of_phi = 0

    def traced(self, formula: str, ceiling: float = math.inf) -> tuple[Any, list[Call]]:
        """Work out a formula as `value` does, and list what it asked of the curve."""
        tree = tree_of(formula).value
        if isinstance(tree, ast.Constant):  # as most limits are
            return tree.value, []
        outer, self._calls = self._calls, []
        try:
            return self.value(formula, tree, ceiling), self._calls
        finally:
            self._calls = outer

    def value(self, formula: str, tree: ast.AST | None = None, ceiling: float = math.inf) -> Any:
        """Work out a formula, which may give a number, a list or a lever.

        A number that is over the `ceiling` may come back as that.
        """
        evaluator = _evaluators.evaluator
        outer, evaluator.formulas = evaluator.formulas, self
        try:
            return evaluator.up_to(tree or tree_of(formula).value, ceiling)
        except RecursionError:
            raise MetacentreError(
                f'In the rules "{self._rules.name}", `{formula[:80]}` is nested too deeply. Split '
                "it into values."
            ) from None
        except (ArithmeticError, TypeError, ValueError, simpleeval.InvalidExpression) as error:
            raise MetacentreError(
                f'In the rules "{self._rules.name}", `{formula}` has no value: {error}. Check it.'
            ) from None
        finally:
            evaluator.formulas = outer

    def number(self, formula: str) -> float:
        """Work out a formula that must give a number."""
        return self.as_number(formula, self.value(formula))

    def as_number(self, formula: str, value: Any) -> float:
        """Check that a formula's value is a number."""
        if not isinstance(value, int | float):
            raise MetacentreError(f'In the rules "{self._rules.name}", `{formula}` is no number.')
        return float(value)

    def measured(self, function: str, arguments: Sequence[Any], ceiling: float) -> Any:
        """Ask a function of the curve."""
        self._calls.append(Call(function, tuple(arguments)))
        if ceiling < math.inf and self._measures.surely_reaches(function, arguments, ceiling):
            return ceiling
        return self._measures.measured(function, *arguments)

    def lever(self, tree: ast.expr) -> Arm:
        """Make the heeling lever that a formula of `phi` describes."""
        formula = ast.unparse(tree)

        def at(heel: float) -> Any:
            outer = self._phi, self._readings_of_phi, self._at_this_heel, self._depth
            self._phi, self._at_this_heel, self._depth = heel, {}, 0
            try:
                return self.value(formula, tree)
            finally:
                self._phi, self._readings_of_phi, self._at_this_heel, self._depth = outer

        def checked(heel: float) -> float:
            value = at(heel)
            if not (isinstance(value, int | float) and math.isfinite(value)):
                raise MetacentreError(
                    f'In the rules "{self._rules.name}", the lever `{formula}` is no number at a '
                    f"heel of {heel:.4g}°. Bound it with min, max or if."
                )
            return float(value)

        return Arm(math.nan) if is_missing(at(0.0)) else FormulaArm(checked)

    def _worked_out(self, name: str) -> _Known:
        """Work out a value. A long chain of them is worked from its far end, without recursion."""
        if self._depth > _DEEPEST:
            raise _TooDeepError(name)
        waiting = [name]
        while True:
            try:
                known = self._kept(waiting[-1])
            except _TooDeepError as deeper:
                if self._depth:
                    raise
                waiting.append(deeper.args[0])
                continue
            waiting.pop()
            if not waiting:
                return known

    def _kept(self, name: str) -> _Known:
        """Work out a value and remember it: for this heel alone, if it varies with the heel."""
        readings = self._readings_of_phi
        self._depth += 1
        try:
            value, calls = self.traced(self._rules.values[name])
        finally:
            self._depth -= 1
        known = _Known(value, tuple(dict.fromkeys(calls)), self._readings_of_phi > readings)
        (self._at_this_heel if known.varies else self._known)[name] = known
        return known

    def named(self, name: str, ceiling: float = math.inf) -> Any:
        """Look a name up among the set's values, then its inputs, and then the measures."""
        if name in self._rules.values:
            known = self._known.get(name) or self._at_this_heel.get(name) or self._worked_out(name)
            self._calls += known.calls
            self._readings_of_phi += known.varies
            return known.value
        if name in self._inputs:
            value = self._inputs[name]
            if isinstance(value, Needed):
                rules, what = self._rules.name, value.description
                raise MetacentreError(
                    notice("rules.input-needed", rules=rules, what=what, key=name)
                )
            return value
        if name in CAPPED_NAMES and ceiling < math.inf:
            return self._measures.named_up_to(name, ceiling)
        if name != PHI:
            return self._measures.named(name)
        if self._phi is None:
            raise MetacentreError(
                f'In the rules "{self._rules.name}", `phi` has a value only within `lever(...)`. '
                "Put that round the formula that uses it."
            )
        self._readings_of_phi += 1
        return self._phi


def check_formulas(rules: RuleSet) -> None:
    """Find misspelt names now, even in a formula that most ships never reach."""
    for name in (name for omission in rules.omissions for name in omission.without):
        if name not in rules.inputs:
            raise MetacentreError(
                f'`without` names no input "{name}". {suggestion(name, rules.inputs)}'
            )
    names, functions = {*NAMES, *rules.inputs, PHI}, {*_MATHS, *FUNCTIONS, LEVER}
    for name, formula in rules.values.items():
        # A value may use only those above it, so none can depend on itself.
        names.discard(name)
        check_names(formula, names, functions)
        names.add(name)
    formulas = [remark.when for remark in (*rules.cautions, *rules.omissions) if remark.when]
    formulas += [clause.unless for clause in rules.clauses if clause.unless]
    formulas += [figure.value for figure in rules.figures]
    formulas += [formula for table in rules.criteria for formula in table.formulas]
    for formula in (*formulas, *rules.heeling_levers, *rules.deck_water):
        check_names(formula, names, functions)
