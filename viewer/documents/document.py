"""A document as a list of blocks. The template takes them as data, so names stay text."""

import hashlib
import json
import tempfile
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from importlib.metadata import version
from pathlib import Path
from typing import Any

from ...files.errors import printable, warn
from ...files.writing import replacing
from ...hydro import Criterion
from ...hydro.criteria.verdict import verdict_words
from ...models import Ship
from ..style import new_figure
from ..tables import TextTable, table_of

_WIDTH = 9.0  # inches as drawn; the page shrinks a plot to about three quarters


class Document:
    def __init__(self, folder: Path) -> None:
        self.blocks: list[dict[str, Any]] = []
        self._folder = folder

    def add(self, kind: str, **values: Any) -> None:
        self.blocks.append({"kind": kind, **values})

    def heading(self, text: str, level: int = 1, on_new_page: bool = False) -> None:
        self.add("heading", text=printable(text), level=level, on_new_page=on_new_page)

    def text(self, text: str, is_alarming: bool = False) -> None:
        self.add("text", text=printable(text), is_alarming=is_alarming)

    def note(self, text: str) -> None:
        self.add("note", text=printable(text))

    def items(self, items: Iterable[str]) -> None:
        self.add("list", items=list(map(printable, items)))

    def figures(self, rows: Sequence[tuple[str, str]], is_wide: bool = False) -> None:
        self.add("figures", rows=[list(map(printable, row)) for row in rows], is_wide=is_wide)

    def table(self, table: TextTable) -> None:
        if table.rows:
            self.add("table", **table._asdict())

    def criteria(self, criteria: Sequence[Criterion]) -> None:
        has_sides = any(one.side for one in criteria)
        table = table_of(None, criteria, hidden=() if has_sides else ("side",))
        # The template picks out a row that has "FAIL" in it.
        for row, one in zip(table.rows, criteria, strict=True):
            row[table.labels.index("Passed")] = "pass" if one.passed else "FAIL"
        self.table(table)

    def verdict(self, result: Any, lists_omissions: bool = True) -> None:
        """Of a result that judges."""
        self.text(f"Verdict: {verdict_words(result)}.", is_alarming=result.passed is False)
        if lists_omissions and result.not_judged:
            self.items(f"Not judged. {sentence}" for sentence in result.not_judged)

    def image(self, suffix: str) -> Path:
        """The file to write it to."""
        name = f"{len(self.blocks)}{suffix}"
        self.add("image", file=name)
        return self._folder / name

    def plot(
        self, draw: Callable[[Any, Any], None], result: Any, height: float, width: float = _WIDTH
    ) -> None:
        with new_figure(width, height, layout="constrained") as figure:
            draw(figure, result)
            figure.savefig(self.image(".svg"))


@contextmanager
def writing(
    path: Path, kind: str, title: str, digest: str, has_contents: bool = False
) -> Iterator[Document]:
    """The PDF is written when the block ends."""
    import matplotlib
    import typst
    from matplotlib.ft2font import FT2Font

    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        document = Document(folder)
        yield document
        data = {
            "kind": kind,
            "title": printable(title),
            "stamp": f"Metacentre {version('metacentre')}, inputs {digest[:16]}",
            "has_contents": has_contents,
            "blocks": document.blocks,
        }
        (folder / "data.json").write_text(json.dumps(data), encoding="utf-8")
        (folder / "main.typ").write_bytes(Path(__file__).with_name("document.typ").read_bytes())
        fonts = [str(Path(matplotlib.get_data_path(), "fonts", "ttf"))]
        known = FT2Font(str(Path(fonts[0], "DejaVuSans.ttf"))).get_charmap()
        if lacking := {c for c in json.dumps(data, ensure_ascii=False) if ord(c) not in known}:
            warn(
                f"The PDF's font lacks {''.join(sorted(lacking)[:20])}, which print as boxes. "
                "Change those names."
            )
        pdf = typst.compile(str(folder / "main.typ"), font_paths=fonts, ignore_system_fonts=True)
    with replacing(path) as scratch:
        scratch.write_bytes(pdf)


def digest_of(*parts: str) -> str:
    return hashlib.sha256("\0".join(parts).encode()).hexdigest()


def file_digest(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def ship_digest(ship: Ship, settings: str) -> str:
    """Of the files, the hull as it was read, and all that can be given apart from them."""
    hull = hashlib.sha256(ship.hull.vertices.round(6).tobytes()).hexdigest()
    return digest_of(
        ship.provenance.text,
        repr(ship.water_density),
        settings,
        hull,
        *map(file_digest, ship.provenance.files),
    )
