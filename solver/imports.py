"""Keeps Pyomo from importing all of scipy.stats, which takes a second, along with any of SciPy.

Pyomo still does so if it comes to need SciPy itself. Should its hook move, only time is lost.
"""

from pyomo.common import dependencies

getattr(getattr(dependencies, "DeferredImportCallbackFinder", None), "_callbacks", {}).pop(
    "scipy", None
)
