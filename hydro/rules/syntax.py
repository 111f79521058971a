"""The syntax of a rule's formulas. They are arithmetic over names, and can do nothing else."""

import ast
from collections.abc import Collection, Iterator
from functools import cache

from ...files.errors import MetacentreError
from ...files.phrases import suggestion

LEVER, PHI = "lever", "phi"
_ALLOWED = (
    *(ast.Expr, ast.Constant, ast.Name, ast.Load, ast.Call, ast.List, ast.IfExp),
    *(ast.BinOp, ast.Add, ast.Sub, ast.Mult, ast.Div, ast.Pow),
    *(ast.UnaryOp, ast.USub, ast.UAdd, ast.Not, ast.BoolOp, ast.And, ast.Or),
    *(ast.Compare, ast.Lt, ast.LtE, ast.Gt, ast.GtE, ast.Eq, ast.NotEq),
)


@cache
def tree_of(formula: str) -> ast.Expr:
    """Parse a formula, and refuse anything but arithmetic. Its numbers become floats."""
    try:
        (tree,) = ast.parse(" ".join(formula.split())).body
        nodes = list(ast.walk(tree))
    except (SyntaxError, ValueError, RecursionError, MemoryError):
        nodes = None
    constants = [node for node in nodes or () if isinstance(node, ast.Constant)]
    if (
        nodes is None
        or not all(isinstance(node, _ALLOWED) for node in nodes)
        or not all(isinstance(node.value, int | float) for node in constants)
    ):
        raise MetacentreError(
            f"`{formula}` is not a formula. Use numbers, names, + - * / **, comparisons, "
            "and, or, not, and `a if test else b`."
        )
    for node in constants:
        node.value = float(node.value)  # pyright: ignore[reportArgumentType]
    return nodes[0]  # pyright: ignore[reportReturnType]


@cache
def names_in(formula: str) -> frozenset[str]:
    """Return every name and function that a formula uses."""
    return frozenset(node.id for node in ast.walk(tree_of(formula)) if isinstance(node, ast.Name))


def operands_in(formula: str, curve_functions: Collection[str]) -> Iterator[str]:
    """Yield the names that a formula's value is made of.

    A name that only chooses a branch, or only says where the curve is read, is not among them.
    """
    waiting: list[ast.AST] = [tree_of(formula)]
    while waiting:
        node = waiting.pop()
        if isinstance(node, ast.Name):
            yield node.id
        elif isinstance(node, ast.IfExp):
            waiting += [node.body, node.orelse]
        elif not (isinstance(node, ast.Call) and ast.unparse(node.func) in curve_functions):
            waiting += ast.iter_child_nodes(node)


def check_names(formula: str, names: Collection[str], functions: Collection[str]) -> None:
    """Refuse a formula that uses any other name or function than these."""
    nodes = list(ast.walk(tree_of(formula)))
    calls = [node for node in nodes if isinstance(node, ast.Call)]
    if any(ast.unparse(call.func) == LEVER and not _is_of_phi(call) for call in calls):
        raise MetacentreError(
            f"In `{formula}`, `lever` takes one formula, in which the heel is `phi`. `heel` is "
            "that at rest."
        )
    called = {call.func for call in calls}
    for node in (node for node in nodes if isinstance(node, ast.Name)):
        kind, choices = ("function", functions) if node in called else ("name", names)
        if node.id not in choices:
            raise MetacentreError(
                f"In `{formula}`, there is no {kind} `{node.id}`. "
                f"{suggestion(node.id, sorted(choices))}"
            )


def _is_of_phi(lever: ast.Call) -> bool:
    """Tell a lever of `phi` from one such as `cos(heel)`, which is a constant by mistake."""
    names = {node.id for node in ast.walk(lever) if isinstance(node, ast.Name)}
    return len(lever.args) == 1 and (PHI in names or "heel" not in names)
