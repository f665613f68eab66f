"""Risk and cost over a bridge's life, after Zonta, Zandonini and Bortot (2007).

The names listed here are the public ones; ``docs/api.md`` shows them in use.
"""

from engine.lifecycle.failure import Lifetime, lifetime
from engine.lifecycle.loss import CapacityLoss
from engine.lifecycle.priority import priority_index
from engine.lifecycle.safety import central_safety_factor, characteristic_safety_factor, reliability_index

__all__ = [
    "CapacityLoss",
    "Lifetime",
    "central_safety_factor",
    "characteristic_safety_factor",
    "lifetime",
    "priority_index",
    "reliability_index",
]
