"""What a run is doing, for whoever is watching. The command line shows it on standard error."""

import logging

LOGGER = logging.getLogger("ucap")


def log_progress(message: str) -> None:
    LOGGER.info(message)
