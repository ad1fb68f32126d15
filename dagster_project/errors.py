"""Failures whose message is meant for the user, who needs no traceback to act on it."""


class UcapError(Exception):
    """The work could not be done. The message says why, and what to do. Exit status 1."""


class UsageError(UcapError):
    """The request names something that does not exist or cannot be. Exit status 2."""
