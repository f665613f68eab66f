"""Learning from observations. The names listed here are the public ones."""

from engine.bayes.materials import indirect_scatter, method_a, method_b, method_c, outliers, student_predictive
from engine.bayes.model import Summary
from engine.bayes.updating import Update, update

__all__ = [
    "Summary",
    "Update",
    "indirect_scatter",
    "method_a",
    "method_b",
    "method_c",
    "outliers",
    "student_predictive",
    "update",
]
