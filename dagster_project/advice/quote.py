"""What a prospect's meter file is worth."""

from dataclasses import dataclass
from datetime import date
from typing import Any

from dagster_project.advice.prospect import ID, Prospect
from dagster_project.advice.quote_page import likely_range
from dagster_project.core.errors import UsageError
from dagster_project.core.times import format_time
from dagster_project.domain.periods import Period, month_name
from dagster_project.publishing.pages import number, usd
from dagster_project.warehouse.sql import Connection, Row, column, rows

_FACTORS = {
    "rip": "the RIP's factor, which a new resource takes",
    "program": "the program's factor, which a new resource of a new RIP takes",
    "none": "assumed, because no factor is known for the period",
}
_ASSUMED = {
    "ucap": "The year assumes the same UCAP in the other season, whose ACL these readings do not give.",
    "factors": "The other season has its own ACL, and this period's factors, because its own are not known yet.",
}
# What the gate would warn of, once the site was enrolled.
_QUALITY = """
    select zero_hours, is_flat, like_period,
        (select count(*) from peak_hour_readings where month = $month and is_estimated) as estimated_hours,
        (select bool_or(basis != 'posted') from peak_hour_quality where month = $month) as are_hours_ours
    from acl_quality where month = $month"""
_STEPS = ("declared_kw", "accreditation_factor", "factor", "ucap_kw")
_PRICES = "select month, usual_usd_per_kw_month as price from month_prices join zones using (locality) where zone = ?"


@dataclass(frozen=True)
class Request:
    zone: str
    month: str | None
    declared_kw: float | None
    price_usd_per_kw_month: float | None
    rip: str | None
    loss_factor: float | None


def quote(prospect: Prospect, request: Request) -> dict[str, Any]:
    connection, zone = prospect.connection, request.zone
    month, rip = _month(connection, request.month), _rip(connection, request.rip)
    period = Period.containing(date.fromisoformat(f"{month}-01"))
    [span] = rows(connection, "select min(hour) as first_hour, max(hour) as last_hour from temp.meter")
    # The other season, from either side, and this season a year on, whose ACL is the best guess at a provisional one.
    later, earlier, next_year = (month_name(period.shifted(count).first_day) for count in (1, -1, 2))
    site = {"zone": zone, "rip": rip, "subscribed_load_kw": 0}
    prospect.enroll([site | {"effective_month": each} for each in (month, later, earlier, next_year)], with_ucap=False)
    acls = _by_month(connection, "select month, acl_kw from enrollment_status where is_acl_known")
    hours = rows(connection, "select hour, net_kw as kw, is_used from acl_hours where month = ? order by 1", [month])
    gaps = column(connection, "select code from enrollment_gaps where month = ? and not is_waived", [month])
    if set(gaps) - {"peak_reading_missing"} or not hours:
        raise UsageError(
            f"{month} rests on zone {zone}'s peak hours of {period.shifted(-2).name}, which this home does not have "
            "in full. Put NYISO's posted hours in inbox/peak_hours/ and run `ucap run`, or choose another --month."
        )
    missing = [hour["hour"] for hour in hours if hour["kw"] is None]
    acl_kw = acls[month]["acl_kw"] if month in acls else None
    warnings = _warnings(connection, month) if acl_kw is not None else []
    is_new_meter = acl_kw is None and span["first_hour"] > hours[0]["hour"]
    provisional_kw = (acls.get(next_year, {}).get("acl_kw") or request.declared_kw) if is_new_meter else None

    declared_kw = request.declared_kw if request.declared_kw is not None else provisional_kw or acl_kw
    own = {"effective_month": month, "subscribed_load_kw": declared_kw, "provisional_acl_kw": provisional_kw}
    enrollments = [site | own | {"meter_installed_on": date.fromisoformat(format_time(span["first_hour"])[:10])}]
    other = next((each for each in (later, earlier) if each in acls), None)
    if other:
        # At the next period's factors and, in case those are not known yet, at this one's.
        other_acl_kw = acls[other]["acl_kw"]
        other_kw = max(0, min(kw for kw in (other_acl_kw, request.declared_kw) if kw is not None))
        season = site | {"acl_kw": other_acl_kw, "subscribed_load_kw": other_kw, "account_number": "other season"}
        enrollments += [season | {"effective_month": each} for each in (later, month)]
    ids = prospect.enroll(enrollments, with_ucap=True)
    ucap, *others = (
        next(iter(rows(connection, "from resource_ucap where resource_id = ? order by month limit 1", [each])), {})
        for each in ids
    )
    query = "select reasons from enrollment_status where month = ? and resource_id = ?"
    [rejected_because] = column(connection, query, [month, ids[0]])
    ucap_kw = ucap.get("ucap_kw")
    known = [each for each in others if each.get("ucap_kw") is not None]
    known.sort(key=lambda each: each["factor_basis"] == "none")  # a factor of 1 for want of any comes last
    other_ucap = known[0] if known else ucap
    assumed = "ucap" if not known else "factors" if known[0]["month"] != later else None

    year: list[Row] = []
    prices = {row["month"]: row["price"] for row in rows(connection, _PRICES, [zone])}
    ahead = [(month_name(day), shift) for shift in range(3) for day in period.shifted(shift).months]
    for each, shift in [pair for pair in ahead if pair[0] >= month][:12]:
        steps = {name: (other_ucap if shift == 1 else ucap).get(name) for name in _STEPS}
        kw, price = steps["ucap_kw"], request.price_usd_per_kw_month
        price = prices.get(each) if price is None else price
        revenue_usd = None if kw is None or price is None else round(kw * price, 2)
        year.append({"month": each, **steps, "price_usd_per_kw_month": price, "revenue_usd": revenue_usd})
    revenues = [each["revenue_usd"] for each in year]
    result = {
        "month": month,
        "zone": zone,
        "like_period": period.shifted(-2).name,
        "acl_kw": acl_kw,
        "provisional_acl_kw": provisional_kw,
        "may_be_provisional": is_new_meter,
        "declared_kw": declared_kw,
        "ucap_kw": ucap_kw,
        **{name: ucap.get(name) for name in ("factor", "factor_basis", "accreditation_factor")},
        "loss_factor": request.loss_factor,
        "year_revenue_usd": None if None in revenues else round(sum(revenues), 2),
        "rejected_because": rejected_because,
        **span,
        "missing_hours": missing,
        "warnings": warnings,
        "peak_hours": hours,
        "year": year,
        "rip": None if rip == ID else rip,
        "range": likely_range(year) if request.declared_kw is None and ucap_kw else None,
    }
    cautions = _cautions(result, request)
    return result | {"cautions": cautions, "notes": cautions + _basis(result, request, assumed)}


def _by_month(connection: Connection, query: str) -> dict[str, Row]:
    return {row["month"]: row for row in rows(connection, query)}


def _warnings(connection: Connection, month: str) -> list[str]:
    [found] = rows(connection, _QUALITY, {"month": month})
    messages = {
        "zero_hours": "{zero_hours} of the peak hours read 0 kW. Ask the utility whether those stand for gaps.",
        "is_flat": "Every peak hour has the same reading. Ask the utility whether they are estimates.",
        "estimated_hours": "The readings of {estimated_hours} of the peak hours are the utility's estimates.",
        "are_hours_ours": "The peak hours of {like_period} are our estimate. NYISO's may give another ACL.",
    }
    return [words.format(**found) for name, words in messages.items() if found[name]]


def _month(connection: Connection, month: str | None) -> str:
    query = "select subject, closes_at > as_of() as is_open from calendar where milestone = 'enrollment' order by 1"
    months = rows(connection, query)
    if month and month not in [each["subject"] for each in months]:
        raise UsageError(f"This home's calendar runs from {months[0]['subject']} to {months[-1]['subject']}.")
    return month or str(next(each["subject"] for each in months if each["is_open"]))


def _rip(connection: Connection, rip: str | None) -> str:
    """With none given, the home's only RIP, or else a new one."""
    rips = column(connection, "select distinct rip from enrollment_status order by 1")
    if rip is not None and rip not in rips:
        raise UsageError(f"There is no RIP {rip!r}. This home has {', '.join(rips) or 'none'}.")
    return rip or (str(rips[0]) if len(rips) == 1 else ID)


def _cautions(result: Row, request: Request) -> list[str]:
    """What is wrong with the readings or the request."""
    notes, missing = [*result["warnings"]], result["missing_hours"]
    if missing:
        notes.append(
            f"The ACL is unknown: {len(missing)} of the {len(result['peak_hours'])} peak hours of "
            f"{result['like_period']} have no reading, the first being {format_time(missing[0])}."
        )
    if result["may_be_provisional"]:
        notes.append(
            f"The readings begin at {format_time(result['first_hour'])}. If the meter is that new, and the site was "
            "never enrolled for this season, it may enroll on a provisional ACL, which is verified afterwards and "
            "charged for if too high. Otherwise ask the utility for the earlier readings."
        )
        is_stated = result["provisional_acl_kw"] == request.declared_kw
        notes.append(
            "Give --declared-kw to price that route."
            if result["provisional_acl_kw"] is None
            else f"It is priced on a provisional ACL of {number(result['provisional_acl_kw'], 1)} kW: "
            + ("the declared value." if is_stated else "what its readings give in this period's own peak hours.")
        )
    elif missing:
        notes.append("Ask the utility for those readings.")
    if result["rejected_because"]:
        notes.append(f"NYISO would not accept it. {result['rejected_because']}.")
    return notes


def _basis(result: Row, request: Request, assumed: str | None) -> list[str]:
    """What the figures rest on."""
    notes: list[str] = []
    if (
        result["factor_basis"] is None
        or result["declared_kw"] is None
        or (result["missing_hours"] and not result["provisional_acl_kw"])
    ):
        return notes
    if result["range"]:
        low, high = (f"{end['acl_fraction']:.0%}" for end in result["range"])
        notes.append(f"The range assumes that it cuts {low} to {high} of its ACL. Give --declared-kw for one figure.")
    if request.loss_factor is None:
        notes.append("It leaves out line losses, which would add to it. Give --loss-factor to count them.")
    notes.append(f"Its performance factor is {number(result['factor'], 4)}: {_FACTORS[result['factor_basis']]}.")
    if result["accreditation_factor"] is None:
        return [*notes, f"No accreditation factor covers {result['month']}. Give it in inbox/parameters/."]
    if result["ucap_kw"] is None:
        return [*notes, "Its UCAP is unknown, because a factor is. `ucap status` says why."]
    if assumed:
        notes.append(_ASSUMED[assumed])
    if request.price_usd_per_kw_month is not None:
        notes.append(f"The price is {usd(request.price_usd_per_kw_month)} a kW-month, as stated.")
    elif result["year_revenue_usd"] is None:
        unpriced = ", ".join(each["month"] for each in result["year"] if each["price_usd_per_kw_month"] is None)
        notes.append(f"No year on record has a spot price for {unpriced}. Give --price, or fill inbox/auction_prices/.")
    else:
        notes.append("Each month is at its usual price, as in the forecast.")
    return notes


def load_shape(connection: Connection) -> dict[str, list[Row]]:
    """Net load where the file has it, else the load meter's."""
    channel = "(select max(channel) from temp.meter where channel in ('load', 'net'))"
    load = f"(select hour::timestamp as wall, kw from temp.meter where channel = {channel})"
    is_summer = "month(wall) between 5 and 10"
    return {
        "day": rows(
            connection,
            f"""select strftime(wall, '%H:00') as label, avg(kw) filter ({is_summer}) as summer_kw,
                avg(kw) filter (not {is_summer}) as winter_kw
            from {load} where isodow(wall) < 6 group by 1 order by 1""",
        ),
        "months": rows(
            connection,
            f"""select strftime(wall, '%Y-%m') as label, max(kw) as highest_kw, avg(kw) as mean_kw
            from {load} group by 1 order by 1""",
        ),
    }
