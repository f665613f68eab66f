"""Dated inspections, and the condition that follows from them."""
