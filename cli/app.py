"""The `metacentre` program."""

import atexit
import gc
import io
import sys
from importlib import import_module
from typing import Annotated, Any

import typer
from typer.core import TyperCommand, TyperGroup

from ..files.processes import load_without_collecting
from .contents import GROUPS, function_name


def _without_type(flag: Any) -> Any:
    if flag is not None:
        flag.metavar = " "
    return flag


class _Command(TyperCommand):
    def get_help_option(self, ctx: Any) -> Any:
        return _without_type(super().get_help_option(ctx))


class _Program(TyperGroup):
    """It lists the commands by their summaries, and imports only the one that is run."""

    def get_help_option(self, ctx: Any) -> Any:
        return _without_type(super().get_help_option(ctx))

    def resolve_command(self, ctx: Any, args: list[str]) -> Any:
        name, listed, rest = super().resolve_command(ctx, args)
        return name, _loaded(name) if name else listed, rest


def _loaded(name: str) -> Any:
    from .runner import as_command

    group = next(group for group in GROUPS if name in group.summaries)
    function = getattr(import_module(f".{group.module}", __package__), function_name(name))
    alone = typer.Typer(add_completion=False)
    alone.command(name, cls=_Command, help=group.summaries[name])(as_command(function))
    return typer.main.get_command(alone)


app = typer.Typer(
    cls=_Program,
    add_completion=False,
    no_args_is_help=True,
    pretty_exceptions_enable=False,
    context_settings={"help_option_names": ["-h", "--help"]},
)
for _group in GROUPS:
    for _name, _summary in _group.summaries.items():
        app.command(_name, help=_summary, rich_help_panel=_group.title)(lambda: None)


def _print_version(wanted: bool) -> None:
    if wanted:
        from importlib.metadata import version

        print(f"metacentre {version('metacentre')}")
        raise typer.Exit


@app.callback()
def _program(
    version: Annotated[
        bool,
        typer.Option(
            "--version",
            callback=_print_version,
            is_eager=True,
            metavar=" ",
            help="Show the version.",
        ),
    ] = False,
) -> None:
    """Exact ship statics from a hull mesh, in metres, tonnes and degrees.

    Start with `metacentre examples` and `metacentre gz ferry`.
    """


def run() -> None:
    for stream in (sys.stdout, sys.stderr):
        # A narrow code page must not turn a ship's name into a crash.
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="replace")
    load_without_collecting()
    atexit.register(gc.freeze)  # or Python would search for garbage once more as it ends
    app(prog_name="metacentre")
