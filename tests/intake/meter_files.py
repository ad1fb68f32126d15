"""Seeded meter files in our own columns: untidy but good ones, and ones with faults."""

import gzip
from datetime import UTC, datetime, timedelta
from random import Random

from dagster_project.core.times import NEW_YORK

Rows = list[list[str]]
# Hours before the autumn change, the spring change, the end of a month, and nothing in particular.
_STARTS = [datetime(2021, *start, tzinfo=UTC) for start in [(11, 7, 3), (3, 14, 4), (8, 1, 1), (6, 5, 16)]]
_LABELS = [["resource_id"], ["account_number"], ["resource_id", "channel"], ["resource_id", "account_number"], []]
_TIMES = [["interval_start"], ["interval_end"], ["interval_start", "interval_end"]]
_FORMS = ["%Y-%m-%d %H:%M", "%Y-%m-%dT%H:%M:%S", "%m/%d/%Y %I:%M %p", "%d/%m/%Y %H:%M", "%Y-%m-%d %H:%M%z"]
_ODD_CELLS = [
    *["", " ", "x", "nan", "inf", "NULL", "1e10", "1e-400", "-0", "+5", ".5", "5.", "0x10", "1_0", "(5)", "5-", "7.0"],
    *['"1,250"', "1,250", '"1,5"', '"', '"a""b"', ' "7"', '"7" ', '"a\nb"', "a\rb", "a;b", "\t1", "é", "\0", "#N/A"],
    *["Total", "kW", "export", "LOAD", '="007"', "2021-03-14 02:30", "2021-11-07 01:07", "2021-11-07 25:00"],
    *["2021-06-05", "13/06/2021 10:00", "06/13/2021 10:00", "2021-11-07 01:00-05:00"],
]


def any_header(random: Random) -> list[str]:
    names = [*random.choice(_LABELS), *random.choice(_TIMES), *random.choice([["kw"], ["kwh"], ["kw", "kwh"]])]
    return random.sample(names, len(names))


def good_rows(random: Random, header: list[str] | None = None) -> Rows:
    """A header and a few meters, with gaps, blanks and exact duplicates, in any order."""
    header = header or any_header(random)
    labels = [name for name in header if not name.startswith(("interval", "kw"))]
    start, form = random.choice(_STARTS), random.choice(_FORMS[:1] * 3 + _FORMS)
    meters = random.sample(range(6), random.randint(1, 4) if labels else 1)
    rows = [row for meter in meters for row in _meter(random, meter, labels, start, form)]
    order = random.choice(["by meter", "by meter", "by time", "backwards", "shuffled"])
    if order == "shuffled" and start != _STARTS[0]:
        random.shuffle(rows)
    elif order != "by meter":
        rows.sort(key=lambda row: row[0], reverse=order == "backwards")
    return [header, *([cells[name] for name in header] for _, cells in rows)]


def _meter(
    random: Random, meter: int, labels: list[str], start: datetime, form: str
) -> list[tuple[datetime, dict[str, str]]]:
    minutes, rate = random.choice([5, 10, 15, 15, 20, 30, 60]), random.choice([0, 0, 0.03, 0.08])
    step, rows = timedelta(minutes=minutes), []
    site = {
        "resource_id": "" if "account_number" in labels and meter % 2 else f"R{meter // (1 + ('channel' in labels))}",
        "account_number": f"00{meter}",
        "channel": ["", "load", "generator"][meter % 3],
    }
    for moment in (start + step * index for index in range(6 * 60 // minutes)):
        if random.random() < rate:
            continue
        kw = round(random.uniform(-50, 900), random.randint(0, 4))
        cells = site | {"kw": repr(kw), "kwh": repr(kw * minutes / 60)}
        cells |= {name: "" for name in ("kw", "kwh") if random.random() < rate}
        for name, stamp in (("interval_start", moment), ("interval_end", moment + step)):
            cells[name] = stamp.astimezone(NEW_YORK).strftime(form)
        # In the repeated hour, a second row with the same stamp is the next hour's.
        is_twice = random.random() < rate and not (start == _STARTS[0] and 1 <= (moment - start).seconds // 3600 <= 4)
        rows += [(moment, cells)] * (1 + is_twice)
    if start == _STARTS[1] and "%z" not in form and minutes < 60 and random.random() < 0.5:
        filler = datetime(2021, 3, 14, 2) + step
        cells = site | dict.fromkeys(("kw", "kwh"), random.choice(["", "0"]))
        cells |= {"interval_start": filler.strftime(form), "interval_end": (filler + step).strftime(form)}
        rows.append((start + timedelta(hours=3), cells))
    return rows


def with_faults(random: Random, rows: Rows) -> Rows:
    rows = [list(row) for row in rows]
    for _ in range(random.choice([1, 1, 2, 3])):
        at, width = random.choice([1, len(rows) - 1, *random.choices(range(1, len(rows)), k=4)]), len(rows[0])
        row, other, column = rows[at], random.choice(rows), random.randrange(width)
        odd = [*row[:column], random.choice(_ODD_CELLS), *row[column + 1 :]]
        mixed = [*row[:column], *other[column : column + 1], *row[column + 1 :]]
        stray = random.choice([[], [""] * width, rows[0], ["Total", *[""] * (width - 2), "5"], ["End of report"]])
        choices = [[odd], [odd], [odd], [mixed], [row, mixed], [row[:-1]], [[*row, ""]], [stray, row]]
        rows[at : at + 1] = random.choice(choices)
    return rows


def saved(random: Random, rows: Rows) -> bytes:
    """In one of the ways that programs write CSV."""
    cell, ending = random.choice(["{}", "{}", "{}", '"{}"', " {}"]), random.choice(["\n", "\r\n"])
    text = ending.join(",".join(map(cell.format, row)) for row in rows) + ending * random.randint(0, 2)
    content = text.encode(random.choice(["utf-8", "utf-8", "utf-8-sig"]))
    return gzip.compress(content) if random.random() < 0.1 else content
