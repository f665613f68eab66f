"""Choosing works and their years, and fitting deterioration to a history. No name here is public."""
