"""From a file's contents to a solid: read, placed and repaired."""

from collections.abc import Sequence
from dataclasses import replace
from fnmatch import fnmatchcase
from pathlib import Path
from typing import Any

import numpy as np

from ...files.errors import MeshError, warn
from ...files.notices import Notice, notice
from ...files.phrases import suggestion
from ...files.tables.readings import TableReading
from ...files.tables.sheets import TABLE_KINDS
from ...files.units import METRES_PER_UNIT
from ..arrays import Indices, Mask
from ..cutting.booleans import difference
from ..drawing import Drawing, Fittings, Source
from ..formats.by_kind import WITH_FIXED_AXES, read_drawing
from ..import_options import ImportOptions
from ..mesh import Mesh, area_vectors, moved, selected, size_of, surface_area
from ..meshes.welding import welded_exactly
from ..repair.log import CLOSE_IT, Repair, UnrepairableError, area_of
from ..repair.repairing import repaired
from ..repair.sheet import Edges
from ..solid import Solid, solid_of
from .hints import unit_hints
from .imported import Imported
from .trials import Trials

_MOST_NAMES_SHOWN = 12
_TOO_SMALL = 1e-5  # of the hull's surface, or for a gap, of its size


def converted(source: Source, is_hull: bool) -> Imported:
    """Read, place and repair a file's solid, and warn of all that the user should know."""
    path, _, options = source
    drawn = chosen_drawing(source)
    drawing, options = placed(drawn, options), upright(drawn, options)
    trials = Trials(
        lambda trial_options: placed(replace(drawn, up=None), trial_options).mesh,
        options,
        may_turn=source.kind not in WITH_FIXED_AXES,
        may_tip=source.options.up is None,
    )
    try:
        hull = repaired(drawing.mesh, options, is_hull, drawing.doubt)
    except MeshError as error:
        causes = _cut_short(error, drawing.mesh)
        if not causes:
            causes = error.notices if drawing.doubt else trials.refusal(error)
        guesses = drawing.reading.guesses if drawing.reading else ()
        first, *others = (*causes, *drawing.notes, *guesses, *_choice_among(drawing.names))
        marks = error.marks if isinstance(error, UnrepairableError) else None
        refusal = UnrepairableError(replace(first, source=str(path)), *others, marks=marks)
        refusal.origin = path, source.options
        raise refusal from None
    solid, watertight, repairs, deck, _ = hull
    for void in drawing.voids:
        solid = difference(solid, solid_of(void)) or solid
    imported = Imported(
        solid,
        len(drawing.mesh.faces),
        watertight,
        drawing.notes,
        repairs,
        drawing.names,
        deck or drawing.added_deck,
        drawing.fittings,
        (path, source.options),
        tuple(replace(line, source=path.name) for line in drawing.told),
        drawing.files,
        drawing.reading and _with_size(drawing.reading, solid),
    )
    hints = trials.hints(hull) if is_hull else []
    if is_hull and drawing.unit is None:
        hints += unit_hints(source, solid)
    grave = [repair.notice for repair in repairs if matters(repair, solid)]
    if options.accept_deck and imported.added_deck:
        grave = [repair for repair in grave if repair.code != "repair.deck-assumed"]
        imported = replace(imported, added_deck=None)
    doubts = [imported.reading.summary] if imported.reading and imported.reading.guesses else []
    for warning in (*doubts, *drawing.notes, *grave, *hints):
        warn(replace(warning, source=path.name))
    return imported


def _with_size(reading: TableReading, solid: Solid) -> TableReading:
    """Return a table's reading with the size that came of it, and any doubt, as its summary."""
    length, breadth, height = np.ptp(solid.bounds, axis=0)
    size = {"length": length, "breadth": breadth, "height": height, "volume": solid.volume}
    summary = notice("offsets.size", **size)
    if reading.guesses:
        summary = notice("offsets.unconfirmed", guesses=reading.guesses, contents=summary)
    return replace(reading, summary=replace(summary, source=reading.file))


def converted_bodies(source: Source) -> Imported:
    """Read each named body as a separate solid, and return them as the fittings' rooms."""
    path, rooms = source.path, {}
    drawing = placed(chosen_drawing(source, keeps_name=True), source.options)
    if drawing.groups is None or drawing.names in ((), ("unnamed",)):
        raise MeshError(
            f"{path} has no named bodies. Name each room in CAD, or give each its own "
            "[[compartment]] with a `file`."
        )
    for number in np.unique(drawing.groups).tolist():
        name, mesh = drawing.names[number], selected(drawing.mesh, drawing.groups == number)
        try:
            solid, _, repairs, _, _ = repaired(mesh, source.options, False, drawing.doubt)
        except MeshError as error:
            raise MeshError(
                f'{path}, body "{name}": {error} Or leave it out with `skip`.'
            ) from None
        for repair in repairs:
            if matters(repair, solid):
                warn(replace(repair.notice, source=f'{path.name}, body "{name}"'))
        rooms[name] = solid, 1.0
    for note in drawing.notes:
        warn(replace(note, source=path.name))
    first, _ = next(iter(rooms.values()))
    return Imported(first, len(drawing.mesh.faces), True, fittings=Fittings(rooms))


def matters(repair: Repair, solid: Solid) -> bool:
    """Return whether a repair could change a figure. A smaller one is only listed by `inspect`."""
    if repair.marks.shape[1] == 3:
        return area_of(repair.marks) > _TOO_SMALL * surface_area(solid)
    return repair.width > _TOO_SMALL * size_of(solid)


def _cut_short(error: MeshError, mesh: Mesh) -> Sequence[Notice]:
    """Return the refusal of a file that seems cut short, or nothing if it does not.

    Where a file lists its vertices first, the sign is that many belong to no face.
    """
    unused = int((np.bincount(mesh.faces.ravel(), minlength=len(mesh.vertices)) == 0).sum())
    *faults, cure = error.notices
    if cure == CLOSE_IT and unused > 0.02 * len(mesh.vertices):
        return [*faults, notice("hull.unused-vertices", count=unused)]
    return []


def _choice_among(bodies: tuple[str, ...]) -> list[Notice]:
    """Hint that some of a refused file's bodies may close without the others."""
    if len(bodies) > _MOST_NAMES_SHOWN:
        return [notice("hull.choose-among-many", bodies=bodies[:_MOST_NAMES_SHOWN])]
    return [notice("hull.choose-bodies", bodies=bodies)] if len(bodies) > 1 else []


def chosen_drawing(source: Source, keeps_name: bool = False) -> Drawing:
    """Return the chosen bodies as they were drawn.

    The name of a file's only body is dropped, unless it `keeps_name`.
    """
    path, _, options = source
    if options.sheet and not source.data.startswith(b"PK"):
        raise MeshError(f"{path} is no workbook, so it has no sheets. Leave out the sheet's name.")
    if options.table_keys and source.kind not in TABLE_KINDS:
        raise MeshError(f"{path} is no table of offsets. Leave out `{options.table_keys[0]}`.")
    drawing = _chosen(read_drawing(source), options, path, keeps_name)
    if (
        options.units
        and drawing.unit
        and abs(METRES_PER_UNIT[options.units] / drawing.unit - 1) > 1e-4
    ):
        warn("hull.unit-overridden", file=path.name, declared=drawing.unit, units=options.units)
    return drawing


def placed(drawing: Drawing, options: ImportOptions) -> Drawing:
    """Return the drawing in metres and hull axes."""
    options = upright(drawing, options)
    matrix, shift = options.factor(drawing.unit) * options.turn, options.shift
    if options.stretch:
        matrix, shift = np.diag(options.stretch) @ matrix, shift * options.stretch
    if (matrix == np.eye(3)).all() and not shift.any():
        return drawing
    rooms, points, windage, liquids = vars(drawing.fittings).values()
    return replace(
        drawing,
        mesh=moved(drawing.mesh, matrix, shift),
        added_deck=drawing.added_deck and moved(drawing.added_deck, matrix, shift),
        voids=tuple(moved(void, matrix, shift) for void in drawing.voids),
        fittings=Fittings(
            {name: (moved(mesh, matrix, shift), share) for name, (mesh, share) in rooms.items()},
            {name: matrix @ point + shift for name, point in points.items()},
            {name: moved(mesh, matrix, shift) for name, mesh in windage.items()},
            liquids,
        ),
    )


def upright(drawing: Drawing, options: ImportOptions) -> ImportOptions:
    """Return the options with the axis that the file says is up, unless the user says otherwise."""
    if options.up or not drawing.up or (options.bow or "").lower().endswith(drawing.up):
        return options
    return replace(options, up=drawing.up, bow=options.bow or ("y" if drawing.up == "x" else None))


def _chosen(drawing: Drawing, options: ImportOptions, path: Path, keeps_name: bool) -> Drawing:
    """Keep the bodies that `bodies` and `skip` choose, and refuse one that cannot be read."""
    names = tuple(name or "unnamed" for name in drawing.names)
    unread = tuple(drawing.unread)
    wanted_but_unread = np.array(unread)[is_wanted(unread, options)].tolist()
    if wanted_but_unread:
        name = wanted_but_unread[0]
        skip = "" if name in names else f' Or leave it out, with --skip "{name}".'
        raise MeshError(f'{path}, body "{name}": {drawing.unread[name]}{skip}')
    if not (options.bodies or options.skip):
        return replace(drawing, names=names if len(names) > 1 or keeps_name else ())
    groups = drawing.groups
    if groups is None or not (len(names) > 1 or _matching(options.bodies or (), names).any()):
        names, groups = _numbered_bodies(drawing.mesh)
    for pattern in (*(options.bodies or ()), *(options.skip or ())):
        if not _matching([pattern], (*names, *unread)).any():
            raise MeshError(f'{path} has no body "{pattern}". {suggestion(pattern, names[:40])}')
    wanted = is_wanted(names, options)
    if not wanted[groups].any():
        raise MeshError(f"{path}: no body is left. Change --bodies or --skip.")
    return replace(
        drawing,
        mesh=selected(drawing.mesh, wanted[groups]),
        names=names,
        groups=groups[wanted[groups]],
    )


def bodies_of(drawing: Drawing) -> tuple[tuple[str, ...], Indices]:
    """Return the names that `bodies` and `skip` choose among, and each face's index into them."""
    if drawing.groups is None or len(drawing.names) < 2:
        return _numbered_bodies(drawing.mesh)
    return tuple(name or "unnamed" for name in drawing.names), drawing.groups


def is_wanted(names: tuple[str, ...], options: ImportOptions) -> Mask:
    """Mark the names that `bodies` takes and `skip` does not leave out."""
    return _matching(options.bodies or ["*"], names) & ~_matching(options.skip or (), names)


def _matching(patterns: Any, names: tuple[str, ...]) -> Mask:
    """Mark the names that match any of the patterns.

    A pattern may have wildcards, and may name any part of "layer/object".
    """

    def matches(name: str, pattern: str) -> bool:
        parts = [name, *name.split("/")]
        return any(part == pattern or fnmatchcase(part, pattern) for part in parts)

    return np.array(
        [
            any(matches(name.casefold(), pattern.casefold()) for pattern in patterns)
            for name in names
        ],
        dtype=bool,
    )


def _numbered_bodies(mesh: Mesh) -> tuple[tuple[str, ...], Indices]:
    """Name a mesh's connected pieces 1, 2 and so on by falling area, and give each face's piece."""
    pieces = Edges(welded_exactly(mesh).faces).pieces()
    areas = np.bincount(pieces, np.linalg.norm(area_vectors(mesh), axis=1))
    ranks = np.argsort(np.argsort(-areas, kind="stable"))
    return tuple(str(rank + 1) for rank in range(len(ranks))), ranks[pieces]
