"""Instants are kept in UTC and shown on New York's clock."""

from datetime import UTC, date, datetime, time
from zoneinfo import ZoneInfo

NEW_YORK = ZoneInfo("America/New_York")


def now() -> datetime:
    """The only reading of the clock that can reach a result."""
    return datetime.now(UTC).replace(microsecond=0)


def at_hour(day: date, hour: int) -> datetime:
    return datetime.combine(day, time(hour), NEW_YORK).astimezone(UTC)


def local_day(instant: datetime) -> date:
    return instant.astimezone(NEW_YORK).date()


def clock_shift_s(wall: datetime) -> int:
    """3600 in the repeated autumn hour, -3600 in the skipped spring hour, else 0."""
    first, second = (wall.replace(tzinfo=NEW_YORK, fold=fold).timestamp() for fold in (0, 1))
    return round(second - first)


def format_time(instant: datetime) -> str:
    """`2021-08-27 13:00`, with seconds if it has any, and an offset only in the repeated hour."""
    local = instant.astimezone(NEW_YORK)
    text = local.isoformat(" ", "seconds" if local.second else "minutes")
    return text if clock_shift_s(local) else text[:-6]


def parse_time(text: str) -> datetime:
    """An ISO date or time, read on New York's clock unless it has an offset."""
    try:
        parsed = datetime.fromisoformat(text.strip())
    except ValueError:
        raise ValueError(f"{text!r} is not a time. Write it like 2021-08-27 13:00.") from None
    if parsed.tzinfo is None:
        if clock_shift_s(parsed) < 0:
            raise ValueError(f"{text!r} is in the hour that the spring clock change skips.")
        parsed = parsed.replace(tzinfo=NEW_YORK)
    return parsed.astimezone(UTC)
