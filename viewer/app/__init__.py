"""The viewer in the browser."""

from os import PathLike, fspath
from typing import Any

from ...geometry import MetacentreError
from ...models import DamageCase, Loading, Ship


def view(
    source: str | PathLike[str] | Ship | None = None,
    loading: Loading | str | None = None,
    *,
    case: DamageCase | str | None = None,
    port: int = 0,
    browser: bool = True,
    **options: Any,
) -> None:
    """Serve the viewer on this machine until it is interrupted, and print its address.

    Args:
        source: A `Ship`, or anything that `load_ship` opens. Without one, the page offers the
            examples and takes a file.
        loading: A `Loading`, or the name of one of the ship's. By default, its first.
        case: A `DamageCase`, or the name of one, to open in the Damage mode.
        port: By default, any free one.
        browser: Whether to open the page too.
        options: For `load_ship`.
    """
    if not 0 <= port <= 65535:
        raise MetacentreError(f"{port} is no port. Give one from 1024 to 65535, or leave it out.")
    from .server import serve

    serve(
        fspath(source) if isinstance(source, PathLike) else source,
        loading,
        case,
        options,
        port,
        browser,
    )
