"""What commands share: groups of options, warnings on stderr, and errors without tracebacks."""

import inspect
import os
import sys
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import is_dataclass
from functools import wraps
from pathlib import Path
from typing import Any

import typer

from ..files.notices import Notice, notice
from ..files.phrases import printable
from ..files.writing import FULL_DISK, check_output, is_full
from ..geometry import MetacentreError, MetacentreWarning
from . import is_interruption
from .options import LIST_OPTIONS
from .progress import showing_progress

FAILED, BAD_INPUT = 1, 2
warnings_given: list[Notice] = []
"""What the running command has warned of, which its JSON repeats."""


def as_command(function: Callable[..., None]) -> Callable[..., None]:
    """Spread each dataclass parameter into its fields, so that options are declared once."""
    parameters = inspect.signature(function).parameters
    groups = {
        name: inspect.signature(parameter.annotation).parameters
        for name, parameter in parameters.items()
        if isinstance(parameter.annotation, type) and is_dataclass(parameter.annotation)
    }

    @wraps(function)
    def command(**values: Any) -> None:
        with _reporting(), showing_progress("Calculating", function.__name__ == "view"):
            _check_apart(values)
            of_hull, of_list = _shared_out(values)
            gathered = {}
            for name, group in groups.items():
                given = of_hull if "ship" in group else of_list
                gathered[name] = parameters[name].annotation(**{key: given[key] for key in group})
            function(**gathered, **{name: values[name] for name in own})

    own = {name: parameter for name, parameter in parameters.items() if name not in groups}
    spread = own | {name: one for group in groups.values() for name, one in group.items()}
    flat = [parameter.replace(kind=inspect.Parameter.KEYWORD_ONLY) for parameter in spread.values()]
    setattr(command, "__signature__", inspect.Signature(flat))  # noqa: B010
    command.__annotations__ = {parameter.name: parameter.annotation for parameter in flat}
    return command


def _shared_out(options: dict[str, Any]) -> tuple[dict[str, Any], dict[str, Any]]:
    """Return the options for the hull and those for a list. A table's go to a list, if named.

    One --sheet serves both a table of offsets and a list: whichever of them has such a sheet.
    """
    unstated = options | dict.fromkeys(LIST_OPTIONS)
    listed = options.get("weights") or options.get("shifts")
    if not listed:
        for name in ("deduct_rows", "total"):
            if options.get(name) is not None:
                flag = name.replace("_", "-")
                raise MetacentreError(f"--{flag} applies to a list. Name one with --weights.")
        return options, unstated
    from ..files.tables.sheets import has_sheet

    sheet = options["sheet"]
    if not (sheet and has_sheet(Path(options["ship"]), sheet)):
        return unstated, options
    of_list = options if has_sheet(listed, sheet) else options | {"sheet": None}
    return unstated | {"sheet": sheet}, of_list


def _check_apart(options: dict[str, Any]) -> None:
    """No output may replace another, or a list of weights, which the ship knows nothing of."""
    outputs = [path.resolve() for name in ("plot", "record", "save") if (path := options.get(name))]
    if options.get("record") and len({*outputs}) < len(outputs):
        raise MetacentreError("Two of the options name the same file to write. Give each its own.")
    if options.get("weights"):
        for name in ("csv", "xlsx", "plot", "output"):
            if isinstance(options.get(name), Path):
                check_output(options[name], [options["weights"]])


def exit_by_verdict(result: Any, strict: bool) -> None:
    """A result that judged nothing has not failed, but nor is it complete."""
    if result.passed is False or (strict and not result.complete):
        raise typer.Exit(FAILED)


@contextmanager
def _reporting() -> Iterator[None]:
    warnings_given.clear()
    with warnings.catch_warnings():
        warnings.simplefilter("always", MetacentreWarning)
        warnings.showwarning = _show_warning
        try:
            try:
                yield
            finally:
                sys.stdout.flush()
        except (typer.Exit, BrokenPipeError):
            raise
        except Exception as error:
            if os.environ.get("METACENTRE_TRACEBACK"):
                raise
            if is_interruption(error):
                raise KeyboardInterrupt from None
            message = str(error)
            if isinstance(error, MemoryError):
                message = "There is not enough memory. Export the hull with fewer triangles."
            elif is_full(error):
                message = FULL_DISK
                _drop_unwritten()
            elif not isinstance(error, MetacentreError):
                message = (
                    f"Metacentre itself failed ({type(error).__name__}: {error}). Please report "
                    "it, with the output that METACENTRE_TRACEBACK=1 gives."
                )
            print(f"Error: {printable(message)}", file=sys.stderr)
            raise typer.Exit(BAD_INPUT) from None


def _drop_unwritten() -> None:
    """Or Python would try the output again as it ends, and complain."""
    try:
        sys.stdout.flush()
    except OSError:
        with suppress(OSError):
            sys.stdout.close()


def _show_warning(message: Warning | str, *_: Any, **__: Any) -> None:
    if isinstance(message, MetacentreWarning):
        warning = message.notice
    else:
        warning = notice("general.library-warning", cause=str(message))
    if all(warning.text != earlier.text for earlier in warnings_given):
        warnings_given.append(warning)
        print(f"Warning: {printable(warning.text)}", file=sys.stderr)
