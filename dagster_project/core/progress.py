"""What a run is doing, for whoever is watching. The command line shows it on standard error."""

import logging

LOGGER = logging.getLogger("ucap")


def log_progress(message: str) -> None:
    LOGGER.info(message)


def log_count(what: str, done: int, total: int, line_every: int) -> None:
    """A terminal shows every count, as a bar. A log gets a line now and then."""
    level = logging.INFO if done % line_every == 0 else logging.DEBUG
    LOGGER.log(level, f"  {done:,} of {total:,} {what}", extra={"count": (what, done, total)})
