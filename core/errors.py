"""Errors whose message is meant for the user."""


class InputError(Exception):
    """Input that cannot be used. The message names the file, the place and the cause."""


class ConflictError(Exception):
    """Somebody else changed the record first."""
