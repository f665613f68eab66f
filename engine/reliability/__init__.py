"""The probability that a limit state is passed. The names listed here are the public ones."""

from engine.reliability.analysis import analyse
from engine.reliability.problem import Problem
from engine.reliability.results import Reliability

__all__ = ["Problem", "Reliability", "analyse"]
