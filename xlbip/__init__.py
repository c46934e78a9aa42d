"""xlbip finds the plan that gains most per change in a spreadsheet's Solver model.

The names in `__all__` are the public API. Every submodule is internal.
"""

from xlbip._api.alternatives import alternatives
from xlbip._api.exploring import Explorer, explore
from xlbip._api.frontiers import frontier
from xlbip._api.reading import read
from xlbip._api.repairing import repair
from xlbip._api.solving import improve, optimize
from xlbip._api.tradeoff import tradeoff
from xlbip.methods.frontier.objectives import Frontier, FrontierPoint
from xlbip.methods.guided.records import Exploration, Step
from xlbip.methods.improve import Improvement
from xlbip.methods.optimum import Optimum
from xlbip.methods.repair import Repair
from xlbip.methods.tradeoff import SliderPosition, Tradeoff, TradeoffPoint
from xlbip.model.changes import Change
from xlbip.model.errors import XlbipError
from xlbip.model.model import Model

__version__ = "0.1.0"

__all__ = [
    "Change",
    "Exploration",
    "Explorer",
    "Frontier",
    "FrontierPoint",
    "Improvement",
    "Model",
    "Optimum",
    "Repair",
    "SliderPosition",
    "Step",
    "Tradeoff",
    "TradeoffPoint",
    "XlbipError",
    "alternatives",
    "explore",
    "frontier",
    "improve",
    "optimize",
    "read",
    "repair",
    "tradeoff",
]
