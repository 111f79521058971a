"""Names, counts and places, as messages put them."""

import difflib
from collections.abc import Iterable, Sequence


def printable(text: str) -> str:
    """Replace the control codes in a name from a file, which must not reach a terminal."""
    return "".join(
        letter if letter.isprintable() or letter == "\n" else "\N{REPLACEMENT CHARACTER}"
        for letter in text
    )


def place(point: Iterable[float]) -> str:
    """Write a point as "(x, y, z)"."""
    return "(" + ", ".join(f"{round(float(value), 4) + 0.0:.6g}" for value in point) + ")"


def counted(count: int, noun: str, plural: str = "") -> str:
    """Write a count with its noun, as in "1 tank" or "1,200 tanks"."""
    if count != 1:
        noun = plural or f"{noun}s"
    return f"{count:,} {noun}"


def suggestion(wrong: str, choices: Iterable[str]) -> str:
    """Offer, in a sentence, what may have been meant by a name that does not exist."""
    by_folded = {choice.casefold(): choice for choice in choices}
    if not by_folded:
        return "There are none."
    close = difflib.get_close_matches(wrong.casefold(), by_folded, n=3, cutoff=0.7)
    if close:
        return "Did you mean " + " or ".join(f'"{by_folded[name]}"' for name in close) + "?"
    return "Choose from " + ", ".join(f'"{name}"' for name in by_folded.values()) + "."


def listed(names: Sequence[str], most: int = 3) -> str:
    """Join names in quotes. Of a long list, give the first few and count the rest."""
    words = [f'"{name}"' for name in names]
    if len(words) > most + 1:
        words[most:] = [f"{len(words) - most} more"]
    return " and ".join(filter(None, (", ".join(words[:-1]), words[-1])))


def few(phrases: Sequence[str], most: int) -> str:
    """Join the first few phrases with commas, and count the rest."""
    more = f" and {len(phrases) - most:,} more" if len(phrases) > most else ""
    return ", ".join(phrases[:most]) + more
