"""Scenarios, risk and cost, the ranking and its budget."""
