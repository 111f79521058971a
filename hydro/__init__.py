"""Ship statics: every calculation, as one call that returns a frozen result."""

from .criteria.verdict import Criterion, Verdict
from .damaged.advice import Advice, advise
from .damaged.case import Damage, damage
from .damaged.floodable import FloodableLength, floodable_length
from .damaged.permeability import Permeability, permeability
from .damaged.survey import Survey, survey
from .errors import NoEquilibriumError
from .floating import Floating, equilibrium
from .flooding.history import Flooding, flood
from .free.centres import CentreCurves, centre_curves
from .free.comparison import AxisComparison, compare_axes
from .free.deck_water import DeckWater, deck_water
from .free.energy import EnergyMap, energy_map
from .free.passing_wave import PassingWave, passing_wave
from .free.rolling import Roll, roll
from .free.twist import TwistScan, twist_scan
from .free.wind import WindCheck, wind_check
from .gz import GzCurve, gz_curve
from .inspection import Inspection, inspect
from .intact.checking import Check, check
from .intact.limiting_kg import LimitingKg, limiting_kg
from .intact.readings import DraughtSurvey, draught_survey
from .intact.transfer import Transfer, transfer
from .probabilistic.index import Subdivision, subdivision
from .quay.incline import Inclining, incline
from .quay.small_boat import SmallBoat, small_boat
from .tables.cross_curves import CrossCurves, cross_curves
from .tables.deadweight import DeadweightScale, deadweight_scale
from .tables.hydrostatics import Hydrostatics, hydrostatics
from .tables.sections import Sections, sections
from .tables.tanks import TankTables, tank_tables
from .tables.trim_chart import TrimChart, trim_chart
from .waves import Wave
from .yard.docking import Dock, dock
from .yard.end_launch import Launch, launch
from .yard.side_launch import SideLaunching, side_launch

__all__ = [
    "Advice",
    "AxisComparison",
    "CentreCurves",
    "Check",
    "Criterion",
    "CrossCurves",
    "Damage",
    "DeadweightScale",
    "DeckWater",
    "Dock",
    "DraughtSurvey",
    "EnergyMap",
    "Floating",
    "FloodableLength",
    "Flooding",
    "GzCurve",
    "Hydrostatics",
    "Inclining",
    "Inspection",
    "Launch",
    "LimitingKg",
    "NoEquilibriumError",
    "PassingWave",
    "Permeability",
    "Roll",
    "Sections",
    "SideLaunching",
    "SmallBoat",
    "Subdivision",
    "Survey",
    "TankTables",
    "Transfer",
    "TrimChart",
    "TwistScan",
    "Verdict",
    "Wave",
    "WindCheck",
    "advise",
    "centre_curves",
    "check",
    "compare_axes",
    "cross_curves",
    "damage",
    "deadweight_scale",
    "deck_water",
    "dock",
    "draught_survey",
    "energy_map",
    "equilibrium",
    "flood",
    "floodable_length",
    "gz_curve",
    "hydrostatics",
    "incline",
    "inspect",
    "launch",
    "limiting_kg",
    "passing_wave",
    "permeability",
    "roll",
    "sections",
    "side_launch",
    "small_boat",
    "subdivision",
    "survey",
    "tank_tables",
    "transfer",
    "trim_chart",
    "twist_scan",
    "wind_check",
]
