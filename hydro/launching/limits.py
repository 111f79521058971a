"""The hazards of a launch or a docking that its plan gives no limit for."""

from collections.abc import Iterator, Mapping


def without_limits(plan: object, table: str, hazards: Mapping[str, str]) -> Iterator[str]:
    """`hazards` has the words for each key of the plan that may be left out."""
    for key, hazard in hazards.items():
        if getattr(plan, key) is None:
            yield f"{hazard}: no limit is given. Add `{key}` under [{table}]."
