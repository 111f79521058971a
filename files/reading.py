"""Reading files, with errors that a user can act on."""

import codecs
import gzip
import io
import re
import stat
import zipfile
import zlib
from pathlib import Path

from .errors import MetacentreError, warn
from .limits import MOST_BYTES, MOST_TEXT_BYTES, most_unpacked
from .phrases import suggestion

_GZIP, _ZIP = b"\x1f\x8b\x08", b"PK\x03\x04"
_POLISH = re.compile(rb"[a-z\xea][\xb3\xb9\xbf][a-z]")  # signs within a word, in the Western page
_BYTE_ORDER_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8-sig",
}


def kind_of(path: Path) -> str:
    """Return a file's extension in lower case, looking past a `.gz`."""
    return Path(path.name.lower().removesuffix(".gz")).suffix


def read_bytes(path: Path, limit: int = MOST_BYTES) -> bytes:
    """Return a file's contents, unpacked if it is gzipped. Refuse one that is empty or huge."""
    try:
        status = path.stat()
        if not stat.S_ISREG(status.st_mode):
            raise MetacentreError(f"{path} is a folder or a device. Name a file.")
        if status.st_size > limit:
            raise _too_large(path, "is", limit)
        data = path.read_bytes()
    except FileNotFoundError:
        names = [sibling.name for sibling in path.parent.glob("*") if sibling.suffix == path.suffix]
        hint = suggestion(path.name, names[:20]) if names else "Check the path."
        raise MetacentreError(f"There is no file {path}. {hint}") from None
    except (OSError, ValueError) as error:
        cause = getattr(error, "strerror", error)
        raise MetacentreError(f"Cannot read {path}: {cause}. Check the path.") from None
    packed_size = len(data)
    if data.startswith(_GZIP):
        data = _gunzipped(path, data, min(limit, most_unpacked(packed_size)))
    if data.startswith(_ZIP):
        _check_archive(path, data, min(limit, most_unpacked(packed_size, is_xml=True)))
    if not data or data.isspace():
        raise MetacentreError(f"{path} is empty. Save or export it again.")
    if data.startswith(b"version https://git-lfs"):
        raise MetacentreError(f"{path} is only a Git LFS pointer. Fetch it with `git lfs pull`.")
    return data


def read_text(path: Path) -> str:
    """Return a file's text, in whichever encoding it was saved."""
    return decoded(read_bytes(path, MOST_TEXT_BYTES), path.name)


def decoded(data: bytes, name: str | None = None) -> str:
    """Decode text as people save it, with plain line ends.

    Give `name` to warn of a guessed code page.
    """
    marked = (codec for mark, codec in _BYTE_ORDER_MARKS.items() if data.startswith(mark))
    encoding = next(marked, "utf-8")
    start = data[:200]
    if encoding == "utf-8" and start.count(0) > 0.3 * len(start):
        encoding = "utf-16-le" if start[1::2].count(0) > start[::2].count(0) else "utf-16-be"
    try:
        text = data.decode(encoding)
    except UnicodeDecodeError:
        is_polish = bool(_POLISH.search(data))
        page = "cp1250" if is_polish else "cp1252"
        text = data.decode(page if encoding == "utf-8" else encoding, "replace")
        if name and "\0" not in text:
            warn("hull.code-page", file=name, region="Central" if is_polish else "Western")
    return text.replace("\r\n", "\n").replace("\r", "\n").rstrip("\x1a")


def _gunzipped(path: Path, data: bytes, limit: int) -> bytes:
    unpacked = io.BytesIO()
    try:
        with gzip.GzipFile(fileobj=io.BytesIO(data)) as stream:
            while chunk := stream.read(2**24):
                if unpacked.tell() + len(chunk) > limit:
                    raise _too_large(path, "unpacks to", limit)
                unpacked.write(chunk)
    except (OSError, EOFError, zlib.error):
        raise _damaged(path) from None
    return unpacked.getvalue()


def _check_archive(path: Path, data: bytes, limit: int) -> None:
    """Refuse an archive, such as 3MF or XLSX, that would unpack to more than the limit.

    No entry can unpack to more than it states.
    """
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            size = sum(entry.file_size for entry in archive.infolist())
    except (zipfile.BadZipFile, NotImplementedError, ValueError):
        raise _damaged(path) from None
    if size > limit:
        raise _too_large(path, "unpacks to", limit)


def _too_large(path: Path, verb: str, limit: int) -> MetacentreError:
    return MetacentreError(
        f"{path} {verb} more than {limit / 1e6:,.0f} MB, which is the limit for it. Check that it "
        "is the right file; export a mesh in binary or more coarsely."
    )


def _damaged(path: Path) -> MetacentreError:
    return MetacentreError(f"{path} is cut short or damaged, and will not unpack. Copy it again.")
