"""Limit states, what is known of their safety, and case files."""
