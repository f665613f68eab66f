"""Random variables. The names listed here are the public ones."""

from engine.probability.base import Distribution
from engine.probability.extremes import maximum_over
from engine.probability.families import distribution
from engine.probability.fitting import fit_gev

__all__ = ["Distribution", "distribution", "fit_gev", "maximum_over"]
