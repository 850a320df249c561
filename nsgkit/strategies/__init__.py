"""The five abstract base classes that plugins implement."""

from nsgkit.strategies.base import Strategy
from nsgkit.strategies.candidate import Candidate
from nsgkit.strategies.chain import Chain
from nsgkit.strategies.distance import BoundDistance, Distance, DistanceKernel
from nsgkit.strategies.index import Estimate, Index
from nsgkit.strategies.null_model import NullModel, NullSampler
from nsgkit.strategies.perturbation import Perturbation, PerturbationKernel
from nsgkit.strategies.schedule import Cooling, Landscape, Schedule
from nsgkit.strategies.summary import SummaryDistance

__all__ = [
    "BoundDistance",
    "Candidate",
    "Chain",
    "Cooling",
    "Distance",
    "DistanceKernel",
    "Estimate",
    "Index",
    "Landscape",
    "NullModel",
    "NullSampler",
    "Perturbation",
    "PerturbationKernel",
    "Schedule",
    "Strategy",
    "SummaryDistance",
]
