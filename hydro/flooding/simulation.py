"""Integrating the volumes of water, from one change in the network to the next."""

import math
from bisect import bisect_right, insort
from collections.abc import Callable
from itertools import chain
from typing import NamedTuple

import numpy as np

from ...files.notices import Notice
from ...geometry import MetacentreError
from ...geometry.arrays import Floats
from ...models import DamageCase, Loading, Ship
from ...solver.body import Pose
from ...solver.outcomes import NoEquilibriumError
from .events import Watch, action_words, changes_ahead, landmarks
from .flooding_ship import FloodingShip, Instant
from .integrator import Crossing, Solution, Stepper, integrate
from .network import Flow, Network, Setting
from .upsetting import find_upset

_SETTLED, _AT_REST, _NEARLY_DUE = 1e-3, 1e-5, 1e-7  # metres of head
_FULL = 1 - 1e-10  # of the capacity
_LOSS_WITHIN = 0.01  # seconds
_LURCH = 1.0  # degrees: a greater change of heel from one moment to the next is a jump
_STALLED_AFTER = 3000  # evaluations
_MOST_CHANGES, _MOST_EVALUATIONS, _MOST_UPSETS = 2000, 60_000, 2


class Happening(NamedTuple):
    """An event as the simulation notes it. That of an upset has its `cause`."""

    time: float
    kind: str
    subject: str | None
    text: str
    cause: Notice | None = None


class Simulation:
    """One run of a flooding. To `FloodingShip`'s unknowns it adds the net inflow from the sea."""

    def __init__(
        self, ship: Ship, loading: Loading, case: DamageCase, tolerance: float, side: float = 1.0
    ) -> None:
        filled_tanks = [tank.compartment for tank in loading.tanks if tank.fill]
        self.network = Network(ship, case, filled_tanks)
        self.afloat = FloodingShip(ship, loading, case, self.network, side)
        self.happenings: list[Happening] = []
        self.loss: NoEquilibriumError | None = None
        self.times: list[float] = []
        """Those at which the integrator accepted a step, each with its instant."""
        self.instants: dict[float, Instant] = {}
        self.inflow = 0.0  # as a mass, in m³ of sea water
        self._ship, self._loading, self._tolerance = ship, loading, tolerance
        self._actions = sorted(case.actions, key=lambda action: action.time)
        self._solutions: list[tuple[float, Solution]] = []  # each with the time from which it holds
        self._settings: list[tuple[float, Setting]] = []
        self._latest_trial: Instant | None = None
        self._latest_failure: NoEquilibriumError | None = None
        self._lost_from, self._evaluations, self._was_settled = math.inf, 0, False
        self._last_headway = -math.inf

    def run(self, duration: float) -> None:
        """Follow the flooding until the ship is at rest or lost, or for so many seconds."""
        time, unknowns = 0.0, np.append(self.afloat.start, 0.0)
        upset_pose, upsets = None, 0
        for _ in range(_MOST_CHANGES):
            while self._actions and self._actions[0].time <= time:
                action = self._actions.pop(0)
                self.network.act(action)
                self._note(time, "action", action.target, action_words(action, self._ship))
            try:
                instant, upset_pose = self._restart(time, unknowns, upset_pose), None
            except NoEquilibriumError as loss:
                return self._lose(time, loss)
            if time >= duration:
                return None
            awaits_action = bool(self._actions) and self._actions[0].time < duration
            if awaits_action or self._unrest(instant) > _AT_REST:
                end = self._actions[0].time if awaits_action else duration
                time, unknowns = self._integrate(time, float(end), unknowns, awaits_action)
            else:
                upset = find_upset(self._ship, self._loading, self.network, instant)
                if upset is None or upsets == _MOST_UPSETS:
                    return None
                cause, upset_pose, upsets = upset.cause, upset.pose, upsets + 1
                self.happenings.append(Happening(time, "unstable", None, cause.text, cause))
                nudged = self.afloat.with_volumes(unknowns[:-1], upset.volumes)
                unknowns = np.append(nudged, unknowns[-1] + (nudged - unknowns[:-1]).sum())
            self.inflow = float(unknowns[-1])
            if self.loss:
                return None
        raise _stuck_at(time)

    @property
    def is_settled(self) -> bool:
        """Whether the run ended with the ship afloat and its levels within 1 mm."""
        return not self.loss and self._unrest(self.instants[self.times[-1]]) <= _SETTLED

    def instant_at(self, time: float) -> Instant | None:
        """Return the instant at any time within the run, or None if it has no equilibrium."""
        if time in self.instants:
            return self.instants[time]
        solution = next(solution for start, solution in self._solutions[::-1] if start <= time)
        try:
            return self.afloat.instant(solution.at(time)[:-1], self._instant_before(time).pose)
        except NoEquilibriumError:
            return None

    def flows_at(self, time: float) -> list[Flow]:
        """Return the flows at any time, with the doors and the pumps as they stood then."""
        network, last_setting = self.network, self.network.setting
        network.setting = next(setting for start, setting in self._settings[::-1] if start <= time)
        try:
            instant = self.instant_at(time)
            return network.named_flows(instant.ways) if instant else []
        finally:
            network.setting = last_setting

    def _unrest(self, instant: Instant) -> float:
        """Return how far the levels are from rest, in metres."""
        network = self.network
        if network.is_pumping(instant.levels):
            # Against a pump the levels never meet, so it is their rise in ten minutes that tells.
            areas = network.capacities ** (2 / 3)
            return 600 * float(np.abs(instant.spaces["gain"][:-1] / areas).max())
        heads = zip(network.links, instant.levels.heads_across, strict=False)
        return max([head for link, head in heads if link.is_open], default=0.0)

    def _restart(self, time: float, unknowns: Floats, near: Pose | None) -> Instant:
        """Bring the network into line with the levels: doors that give way, and full rooms."""
        network, volumes = self.network, unknowns[: len(self.network.rooms)]
        if near is None and self.times:
            near = self.instants[self.times[-1]].pose
        network.is_full[:] = volumes >= network.capacities * _FULL
        while True:
            instant = self.afloat.instant(unknowns[:-1], near)
            for watch, change in changes_ahead(network):
                if watch.value(instant) > -_NEARLY_DUE:
                    change(volumes)
                    self._note(time, watch.kind, watch.subject, watch.text)
                    break
            else:
                break
        self._settings.append((time, network.setting))
        watches = [] if self._was_settled else [self._settling()]
        if not self.times:
            watches += landmarks(self._ship, network)
        for watch in watches:
            if watch.value(instant) > 0:
                self._note(time, watch.kind, watch.subject, watch.text)
        self._remember(time, instant)
        self._latest_trial, self._lost_from = instant, math.inf
        return instant

    def _settling(self) -> Watch:
        return Watch("settles", None, "The levels settle", lambda at: _SETTLED - self._unrest(at))

    def _integrate(
        self, start: float, end: float, unknowns: Floats, awaits_action: bool
    ) -> tuple[float, Floats]:
        """Integrate until the network changes, and return the time and the unknowns then."""
        network, capacities = self.network, self.network.capacities
        filling = [room for room, is_full in enumerate(network.is_full) if not is_full]
        brims = capacities.tolist()
        watches = [self._settling(), *landmarks(self._ship, network)]
        events = [
            Crossing(lambda time, state: -1.0 if self._accepted(time, state) else 1.0),
            *(Crossing(lambda _, state, at=room: state.item(at) - brims[at]) for room in filling),
            *(self._event(watch.value) for watch, _ in changes_ahead(network)),
        ]
        first_watch = len(events)
        events += [self._event(watch.value, is_terminal=False) for watch in watches]
        if not awaits_action:
            events.append(self._event(lambda instant: _AT_REST / 2 - self._unrest(instant)))
        scales = np.append(self.afloat.scales, capacities.sum())
        stepper = Stepper(
            self._rates, self._jacobian, start, unknowns, min(0.01, end - start),
            self._tolerance, 0.1 * self._tolerance * scales,
        )  # fmt: skip
        solution = integrate(stepper, end, events)
        reached, unknowns = float(solution.times[-1]), solution.last.copy()
        if solution.has_failed and not self._latest_failure:
            raise _stuck_at(reached)
        is_lost = solution.has_failed or len(solution.event_times[0]) > 0
        if not is_lost and (lurch := self._lurch_just_after(reached)):
            reached, unknowns = lurch, solution.at(lurch)
        self._solutions.append((start, solution))
        kept = {reached, *solution.times, *chain(*solution.event_times)}
        if is_lost:
            kept.add(max(time for time in self.times if time <= reached))
        kept = {time for time in kept if time <= reached}
        self.times = [time for time in self.times if time <= start or time in kept]
        self.instants = {time: self.instants[time] for time in self.times}
        self._was_settled = self._unrest(self._instant_before(reached)) <= _SETTLED
        for watch, times in zip(watches, solution.event_times[first_watch:], strict=False):
            for time in times:
                self._note(time, watch.kind, watch.subject, watch.text)
        for room in filling:
            if unknowns[room] >= capacities[room] * _FULL:
                unknowns[room] = capacities[room]
                self._note(reached, "fills", network.rooms[room], f"{network.rooms[room]} is full")
        if is_lost and self._latest_failure:
            self._lose(reached, self._latest_failure)
        return reached, unknowns

    def _lurch_just_after(self, time: float) -> float | None:
        """Find the lurch that set off an event, whose root may have been put a moment before it."""
        heel = self._instant_before(time).pose.heel
        tried = (later for later in self.times if time < later < time + _LOSS_WITHIN)
        return next((at for at in tried if abs(self.instants[at].pose.heel - heel) > _LURCH), None)

    def _rates(self, time: float, unknowns: Floats) -> Floats:
        """Return the unknowns' rates at a trial step, or those nearby if the ship is lost there."""
        self._count_evaluation()
        nearby, trial = self._instant_before(time), self._latest_trial
        # A trial step must not carry the ship over to another angle of loll for good.
        if trial and abs(trial.pose.heel - nearby.pose.heel) < _LURCH:
            nearby = trial
        try:
            instant = self.afloat.instant(unknowns[:-1], nearby.pose)
        except NoEquilibriumError as loss:
            self._latest_failure = loss
            return nearby.rates
        # Where her equilibrium vanishes she lurches to another, and the flows jump. The integrator
        # would close in on that moment for ever, so one short step crosses it with the old flows.
        lurches = abs(instant.pose.heel - nearby.pose.heel) > _LURCH
        if lurches and time - self.times[-1] < _LOSS_WITHIN:
            return nearby.rates
        self._latest_trial = instant
        return instant.rates

    def _count_evaluation(self) -> None:
        """Give up where the integration takes too long in all, or makes no headway."""
        self._evaluations += 1
        reached = self.times[-1]
        if self._evaluations % _STALLED_AFTER == 0:
            if reached - self._last_headway < _LOSS_WITHIN or self._evaluations > _MOST_EVALUATIONS:
                raise _stuck_at(reached)
            self._last_headway = reached

    def _jacobian(self, time: float, unknowns: Floats) -> Floats:
        """Difference the rates, in steps over the solver's tolerance and within the linear head."""
        rates, network = self._rates(time, unknowns), self.network
        areas = (self._latest_trial or self._instant_before(time)).spaces["area"]
        steps = {}
        for room, capacity in enumerate(network.capacities):
            if not network.is_full[room] and (unknowns[room] or rates[room]):
                step = min(1e-5 * areas[room], 1e-6 * capacity)
                steps[room] = step if unknowns[room] < capacity / 2 else -step
            if self.afloat.mixes and unknowns[room] > 0:
                excess = len(network.rooms) + room
                towards_sea_water = -np.sign(unknowns[excess]) or 1.0  # as mixing goes
                steps[excess] = 1e-6 * unknowns[room] * towards_sea_water
        for air in range(self.afloat.first_air, len(unknowns) - 1):
            steps[air] = 1e-6 * self.afloat.scales[air]
        jacobian, identity = np.zeros((len(unknowns), len(unknowns))), np.eye(len(unknowns))
        for column, step in steps.items():
            nudged = unknowns + step * identity[column]
            jacobian[:, column] = (self._rates(time, nudged) - rates) / step
        return jacobian

    def _accepted(self, time: float, unknowns: Floats) -> Instant | None:
        """Return the instant at an accepted step, worked out once for all events. None if lost."""
        if time not in self.instants and time < self._lost_from:
            if self._lost_from - self.times[bisect_right(self.times, time) - 1] < _LOSS_WITHIN:
                return None
            near = self._instant_before(time).pose
            try:
                self._remember(time, self.afloat.instant(unknowns[:-1], near))
            except NoEquilibriumError as loss:
                self._latest_failure, self._lost_from = loss, time
        return self.instants.get(time)

    def _event(self, value_at: Callable[[Instant], float], is_terminal: bool = True) -> Crossing:
        """Make the integrator's event for a value's rising through zero."""
        values: dict[float, float] = {}

        def value(time: float, state: Floats) -> float:
            if time not in values:
                instant = self.instants.get(time) or self._accepted(time, state)
                values[time] = value_at(instant or self._instant_before(time))
            return values[time]

        return Crossing(value, is_terminal)

    def _instant_before(self, time: float) -> Instant:
        return self.instants[self.times[max(bisect_right(self.times, time) - 1, 0)]]

    def _remember(self, time: float, instant: Instant) -> None:
        if time not in self.instants:
            insort(self.times, time)
        self.instants[time] = instant

    def _note(self, time: float, kind: str, subject: str | None, text: str) -> None:
        if text:
            self.happenings.append(Happening(time, kind, subject, text))

    def _lose(self, time: float, loss: NoEquilibriumError) -> None:
        self.loss = loss
        self._note(time, loss.outcome, None, f"The ship {loss.outcome}: {loss.reason}")


def _stuck_at(time: float) -> MetacentreError:
    return MetacentreError(
        f"The flooding cannot be followed past {time:.1f} s, where the ship or its levels jump to "
        "and fro. Give a --duration short of that, and see `damage` for the end."
    )
