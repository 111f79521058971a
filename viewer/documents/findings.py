"""What a booklet found, over all its chapters."""

from collections.abc import Iterable

from ...hydro.criteria.omissions import gathered


class Findings(list[str]):
    """The names of the loadings and cases that fail, with the verdict on the whole booklet."""

    def __init__(self) -> None:
        super().__init__()
        self._omissions: dict[str, list[str]] = {}

    @property
    def passed(self) -> bool:
        return not self

    @property
    def not_judged(self) -> tuple[str, ...]:
        """Each sentence once, with what it touches."""
        return gathered(self._omissions, always_named=True)

    @property
    def complete(self) -> bool:
        return not self.not_judged

    def note(self, subject: str, passed: bool | None, not_judged: Iterable[str] = ()) -> None:
        if passed is False:
            self.append(subject)
        self.leave_open(subject, not_judged)

    def leave_open(self, subject: str, not_judged: Iterable[str]) -> None:
        self._omissions.setdefault(subject, []).extend(not_judged)
