"""Contract tests for plugin authors. They need no test framework.

Each takes a class, an instance or a registered name, and raises an `AssertionError` that gives
the broken promise and an example. Each also checks that the strategy has a name, that its options
survive a configuration file, and that no optional method just misses its name or its parameters.
"""

from nsgkit.testing.distance import check_distance
from nsgkit.testing.index import check_index
from nsgkit.testing.null_model import check_null_model
from nsgkit.testing.perturbation import check_perturbation
from nsgkit.testing.schedule import check_schedule

__all__ = [
    "check_distance",
    "check_index",
    "check_null_model",
    "check_perturbation",
    "check_schedule",
]
