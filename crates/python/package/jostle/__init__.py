"""A fast pedestrian crowd simulator. Units are metres, seconds and kilograms.

>>> import jostle
>>> jostle.run("room", seed=7).summary["people"]["arrived"]
200
"""

from jostle._native import VERSION, InputError
from jostle._result import Result
from jostle._scenario import Scenario
from jostle._simulation import Simulation, resume, run
from jostle._sweep import Study, sweep

__version__ = VERSION
__all__ = ["InputError", "Result", "Scenario", "Simulation", "Study", "resume", "run", "sweep"]
