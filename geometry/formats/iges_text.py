"""What Open CASCADE leaves undone in IGES: supply a spline's range, and count the blanked."""

import re
from collections import defaultdict

_SURFACES = (108, 114, 118, 120, 122, 128, 140, 143, 144, 186, 402, 408, 510, 514)


def _sections(data: bytes) -> dict[str, list[str]]:
    """Return the lines of each section, by its letter."""
    sections = defaultdict[str, list[str]](list)
    for line in data.decode("latin-1").replace("\r", "\n").split("\n"):
        sections[line[72:73]].append(line[:72])
    return sections


def blanked(data: bytes) -> tuple[int, int]:
    """Return how many of the surfaces that stand alone are blanked, and how many there are."""
    entries = [
        line for line in _sections(data)["D"][::2] if line[:8].strip() in map(str, _SURFACES)
    ]
    states = [line[64:72].replace(" ", "0") for line in entries]
    alone = [state for state in states if state[2:4] in ("00", "02")]
    return sum(state[:2] == "01" for state in alone), len(alone)


def with_ranges(data: bytes) -> bytes:
    """Return the file with a range, from its knots, for each B-spline surface that has none."""
    sections, by_entry = _sections(data), defaultdict[str, list[str]](list)
    for line in sections["P"]:
        by_entry[line[64:].strip()].append(line[:64])
    ranges = {entry: _missing_range("".join(lines)) for entry, lines in by_entry.items()}
    if not any(ranges.values()):
        return data
    directory, parameters = sections["D"], list[str]()
    for entry, lines in by_entry.items():
        if ranges[entry]:
            lines = [re.sub(r";.*", ",", line) for line in lines]
            lines += [f"{value}{end}" for value, end in zip(ranges[entry], ",,,;", strict=True)]
        index = int(entry) - 1
        directory[index] = f"{directory[index][:8]}{len(parameters) + 1:8}{directory[index][16:]}"
        directory[index + 1] = (
            f"{directory[index + 1][:24]}{len(lines):8}{directory[index + 1][32:]}"
        )
        parameters += [f"{line:64}{entry:>8}" for line in lines]
    sections["P"] = parameters
    sections["T"] = ["".join(f"{key}{len(sections[key]):7}" for key in "SGDP")]
    numbered = (
        f"{line:72}{key}{number:7}\n"
        for key in "SGDPT"
        for number, line in enumerate(sections[key], 1)
    )
    return "".join(numbered).encode("latin-1")


def _missing_range(record: str) -> list[str]:
    """Return the four figures of a B-spline surface's range, if its record ends without them."""
    if not record.lstrip().startswith("128,"):
        return []
    fields = [field.strip() for field in record.partition(";")[0].split(",")]
    last_u, last_v, degree_u, degree_v = map(int, fields[1:5])
    u, v = 10, 10 + last_u + degree_u + 2
    if len(fields) != v + last_v + degree_v + 2 + 4 * (last_u + 1) * (last_v + 1):
        return []
    return [fields[index] for index in (u + degree_u, u + last_u + 1, v + degree_v, v + last_v + 1)]
