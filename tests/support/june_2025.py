"""A made-up portfolio that receives NYISO's real notices of 23 to 25 June 2025."""

from support.command import SHARED, read_csv
from support.scenario import Scenario, hours

# Zone, declared kW, and the kW that it delivers on the 23rd and the 24th. Its ACL is the declared kW + 1,000.
SITES = {
    "bakery": ("A", 400, [400, 400]),
    "hospital": ("J", 1000, [0, 500]),
    "tower": ("J", 600, [900, 300]),
    "mall": ("K", 200, [100, 200]),
}
OFFER_FACTOR = 0.9


def real_notices():
    rows = read_csv((SHARED / "data/nyiso/calls_2020_2026_notices.csv").read_text())
    return sorted((row for row in rows if "2025-06-23" <= row["start"] < "2025-06-26"), key=lambda row: row["sent_at"])


def portfolio(folder):
    s = Scenario(folder)
    s.add("posted_factors", capability_period="Summer 2025", level="rip", id="RIP", factor=OFFER_FACTOR)
    s.add("parameters", name="accreditation_factor", value=1, effective_from="2025-05-01")
    for name, (zone, declared_kw, _) in SITES.items():
        s.enroll(
            name, "2025-05", zone=zone, acl_kw=declared_kw + 1000, subscribed_load_kw=declared_kw, has_history="no"
        )
        s.add("strike_prices", aggregation_id=name, month="2025-05", price=500)
        s.add("contacts", resource_id=name, name="Facilities desk", address=f"{name}@example.com")
    return s


def days_done(notice):
    """How many of the events are over when the notice is sent."""
    return max(int(notice["sent_at"][8:10]) - 23, 0)


def drop_notice(s, notice):
    s.add("notices", f"{notice['event_id']}-{notice['notice']}.csv", **notice)


def drop_readings(s, notice):
    """Of the events that are over when the notice is sent."""
    for day in range(days_done(notice)):
        if f"meter/{day}.csv" not in s.files:
            for name, (_, declared_kw, delivered_kw) in SITES.items():
                load_kw = declared_kw + 1000 - delivered_kw[day]
                s.meter(name, hours(f"2025-06-{23 + day} 14:00", 7), load_kw, file=f"{day}.csv")


def right_reply_kw(notice):
    by_zone = {}
    for zone, declared_kw, delivered_kw in SITES.values():
        past_kw = [min(kw, declared_kw) for kw in delivered_kw[: days_done(notice)]]
        by_zone[zone] = by_zone.get(zone, 0) + (sum(past_kw) / len(past_kw) if past_kw else declared_kw * OFFER_FACTOR)
    return by_zone
