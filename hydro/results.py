"""What every result has: its notices, and the dictionary that `--json` prints for it."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager, nullcontext
from dataclasses import fields, is_dataclass
from functools import cached_property, wraps
from typing import Any, NamedTuple, ParamSpec, TypeVar, get_args, get_origin

from ..files.errors import recorded, recording
from ..files.notices import Notice, texts_of
from ..models import Loading, Ship
from ..models.shipfile.admission import admitted
from .parallel.helpers import keeping_helpers
from .quantities import quantities

Found = TypeVar("Found", bound="Result")
Figure = TypeVar("Figure")
Arguments = ParamSpec("Arguments")


def calculation(function: Callable[Arguments, Figure]) -> Callable[Arguments, Figure]:
    """Mark a public calculation. It checks its ship, and `about` keeps the warnings it gives."""

    @wraps(function)
    def calculated(*arguments: Arguments.args, **keys: Arguments.kwargs) -> Figure:
        ship = arguments[0] if arguments else keys.get("ship")
        admission = admitted(ship) if isinstance(ship, Ship) else nullcontext()
        with recording(), admission, keeping_helpers():
            return function(*arguments, **keys)

    return calculated


class Subject(NamedTuple):
    """What a calculation was asked about. One that is only a part of another result has none."""

    ship: Ship | None = None
    loading: Loading | None = None
    keys: Mapping[str, Any] = {}
    """Further keys of its JSON, such as the name of a damage case."""


class Result:
    """The base of every result."""

    _subject = Subject()

    @property
    def notices(self) -> tuple[Notice, ...]:
        """All that its user must know: the warnings, and whatever a verdict left unjudged."""
        return tuple(dict.fromkeys(self._warnings))

    @property
    def warnings(self) -> tuple[str, ...]:
        """The texts of the warnings that reading the ship and working this out gave."""
        return texts_of(self._warnings)

    def to_dict(self) -> dict[str, Any]:
        """Return what its command prints with `--json`."""
        ship, loading, keys = self._subject
        names = {"ship": ship, "loading": loading}
        heading = {key: named.name for key, named in names.items() if named} | dict(keys)
        with self._keeping_warnings():
            contents = self._contents()
        if ship and loading and "kg_corrected" not in contents:
            from .centre_of_gravity import CentreOfGravity, centre_of_gravity

            heading |= figures_of(centre_of_gravity(ship, loading) or CentreOfGravity)
        notices = [given.to_dict() for given in self.notices]
        return _plain(heading | contents | {"warnings": self.warnings, "notices": notices})

    def _contents(self) -> dict[str, Any]:
        """Return its figures, and the rows of each field that is a table."""
        tables = [field.name for field in fields(self) if _is_table(field.type)]  # pyright: ignore
        return figures_of(self) | {name: rows_of(getattr(self, name)) for name in tables}

    @cached_property
    def _warnings(self) -> list[Notice]:
        return []

    @contextmanager
    def _keeping_warnings(self) -> Iterator[None]:
        with recording() as given:
            yield
        self._warnings.extend(given)


def about(
    result: Found, ship: Ship | None, loading: Loading | None = None, /, **keys: Any
) -> Found:
    """Give a `calculation`'s new result its subject, and the warnings that came with it."""
    # They are no fields, so that `dataclasses.asdict` of a result still gives only its figures.
    warnings = [*(ship.provenance.warnings if ship else ()), *recorded()]
    vars(result).update(_subject=Subject(ship, loading, keys), _warnings=warnings)
    return result


def on_demand(method: Callable[[Found], Figure]) -> "cached_property[Figure]":
    """Make a property that is worked out when first asked for, and whose warnings are kept."""

    @wraps(method)
    def worked_out(result: Found) -> Figure:
        with result._keeping_warnings():
            return method(result)

    return cached_property(worked_out)


def warnings_of(result: Result) -> tuple[Notice, ...]:
    """Return the notices that a result warned of, without those that are only omissions."""
    return tuple(dict.fromkeys(result._warnings))


def contents_of(result: Result | None) -> dict[str, Any]:
    """Return the figures and tables of a result that is a part of another, if there is one."""
    return {} if result is None else result._contents()


def figures_of(result: Any) -> dict[str, Any]:
    """Return the labelled fields of a result. For its class, each is None."""
    if isinstance(result, type):
        return dict.fromkeys(quantities(result))
    return {name: getattr(result, name) for name in quantities(result)}


def rows_of(rows: Iterable[Any]) -> list[dict[str, Any]]:
    """Return the labelled fields of each row of a table."""
    return [figures_of(row) for row in rows]


def _is_table(annotation: Any) -> bool:
    """Tell whether a field holds a tuple of rows that have labelled fields."""
    if get_origin(annotation) is not tuple:
        return False
    row_type = get_args(annotation)[0]
    return is_dataclass(row_type) and bool(quantities(row_type))


def _plain(value: Any) -> Any:
    """Turn tuples into lists and NumPy's numbers into Python's, as JSON would."""
    if isinstance(value, Mapping):
        return {key: _plain(inner) for key, inner in value.items()}
    if isinstance(value, tuple | list):
        return [_plain(inner) for inner in value]
    return float(value) if isinstance(value, float) else value
