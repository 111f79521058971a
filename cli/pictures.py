"""The commands `view` and `render`."""

from pathlib import Path
from typing import Annotated

from .. import viewer
from .options import DamageOptions, LoadingOptions, ShipOptions, option
from .printing.progress import progress_bar


def view(
    source: ShipOptions,
    opened: DamageOptions,
    weights: LoadingOptions,
    port: Annotated[int, option(None, "N", "Default: any free one.")] = 0,
    no_browser: Annotated[
        bool, option(None, " ", "Only print the address.", "--no-browser")
    ] = False,
) -> None:
    """Inspect, float, flood and launch the ship in 3D, in the browser."""
    loading = weights.of(source.load()) if weights.is_given() else None
    case = opened.of(source.load()) if opened != DamageOptions() else None
    viewer.view(
        source.ship, loading, case=case, port=port, browser=not no_browser, **source.given()
    )


def render(
    source: ShipOptions,
    opened: DamageOptions,
    weights: LoadingOptions,
    output: Annotated[
        Path,
        option(None, "FILE", "A .png or .html, or a .gif or .mp4 to animate.", "-o", "--output"),
    ],
    heel: Annotated[
        float | None, option(None, "DEG", "Hold the ship at this heel; a film ends there.")
    ] = None,
    animate: Annotated[str | None, option(None, "WHAT", "heel, trim, flood or launch.")] = None,
    area: Annotated[
        float | None, option(None, "M2", "For a film of flooding, as in `flood`.")
    ] = None,
) -> None:
    """Draw the ship in 3D without a screen: a picture, a film, or a page to send on."""
    ship = source.load()
    loading = weights.of(ship) if weights.is_given() else None
    with progress_bar("Frames") as progress:
        viewer.render(
            ship,
            output,
            loading,
            heel=heel,
            case=opened.of(ship),
            animate=animate,
            area=area,
            progress=progress,
        )
    print(f"Wrote {output}")
