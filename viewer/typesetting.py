"""Typst, with our font and any others that the text needs."""

import json
import shutil
from pathlib import Path
from typing import Any

from ..files.activity import doing
from .fonts import OUR_FAMILY, fonts_for, our_files


def typeset(folder: Path, source: str, text: str, **options: Any) -> bytes:
    """`source` may read the files in `folder`, and the families from fonts.json.

    `text` is all that it prints.
    """
    import typst

    others = fonts_for(text)
    (folder / "fonts").mkdir()
    for number, file in enumerate([*our_files(), *(font.file for font in others)]):
        shutil.copyfile(file, folder / "fonts" / f"{number}{file.suffix}")
    families = [OUR_FAMILY, *(font.family for font in others)]
    (folder / "fonts.json").write_text(json.dumps(families), encoding="utf-8")
    (folder / "main.typ").write_text(source, encoding="utf-8")
    fonts = {"font_paths": [str(folder / "fonts")], "ignore_system_fonts": True}
    with doing("Typesetting"):
        made: Any = typst.compile(str(folder / "main.typ"), **fonts, **options)
    return made
