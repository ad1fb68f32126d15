"""Made-up portfolios that differ in kind, for scoring `ucap advise`. The advice is for Summer 2022."""

import random
from dataclasses import dataclass, field

WINTERS, RECORD, ADVISED, YEAR_LATER = ("2020-11", "2021-11"), "2021-05", "2022-05", "2023-05"
# Each zone's events in the summer on record and in the advised one. Every period also has a test.
EVENTS = {"A": (0, 0), "B": (1, 1), "C": (2, 2), "D": (5, 5), "E": (3, 0), "F": (0, 3)}
EVENT_HOURS = (4, 5, 4, 6, 4)


@dataclass(frozen=True)
class Kind:
    """`abilities` has, for each aggregation, what its sites can do as a share of what they declare."""

    name: str
    zone: str
    abilities: tuple[float, ...]
    sites: int = 20
    site_spread: float = 0.08  # of one site, from call to call
    no_show_chance: float = 0.01
    day_spread: float = 0.03  # of all sites together
    bad_day_chance: float = 0.0  # on which all sites do 60% as well
    load_drift: float = 0.03  # of a site's load, from year to year
    load_trend: float = 0.0
    gap_chance: float = 0.0  # that a site has no reading in a call
    has_winters: bool = True


ERRATIC = {"site_spread": 0.3, "no_show_chance": 0.1}
KINDS = [
    Kind("Under-declared, steady", "C", (1.35, 1.35)),
    Kind("Under-declared, erratic", "C", (1.35, 1.35), **ERRATIC),
    Kind("A little under-declared, large", "B", (1.15, 1.15, 1.15), sites=60),
    Kind("Under-declared, tests only", "A", (1.25, 1.25)),
    Kind("Under-declared, four sites", "B", (1.2,), sites=4, site_spread=0.15),
    Kind("Under-declared, shared bad days", "E", (1.2, 1.2), day_spread=0.1, bad_day_chance=0.25),
    Kind("Loads that drift and shrink", "C", (1.15, 1.15), load_drift=0.15, load_trend=-0.05),
    Kind("One aggregation under, one over", "D", (1.3, 0.7)),
    Kind("Fairly declared, steady, meter gaps", "D", (1.0, 1.0), gap_chance=0.05),
    Kind("Fairly declared, erratic", "F", (1.0, 1.0), **ERRATIC),
    Kind("Over-declared, steady", "C", (0.65, 0.65)),
    Kind("Over-declared, erratic, summers only", "D", (0.75, 0.75), has_winters=False, **ERRATIC),
]


@dataclass(frozen=True)
class Call:
    event_id: str
    kind: str
    period: str  # its first month
    day: str
    hours: int


@dataclass
class Site:
    name: str
    aggregation: int
    declared_kw: int
    acl_kw: dict[str, int] = field(default_factory=dict)  # by period
    metered_kw: dict[Call, list[float]] = field(default_factory=dict)


def calls_in(zone: str) -> list[Call]:
    calls = []
    for period in WINTERS:
        calls.append(Call(f"{zone}-{period}-test", "test_1", period, f"{int(period[:4]) + 1}-02-24", 1))
    for period, events in zip((RECORD, ADVISED), EVENTS[zone], strict=True):
        for number, hours in enumerate(EVENT_HOURS[:events]):
            calls.append(
                Call(f"{zone}-{period}-{number}", "event", period, f"{period[:4]}-07-{12 + 3 * number}", hours)
            )
        calls.append(Call(f"{zone}-{period}-test", "test_1", period, f"{period[:4]}-08-25", 1))
    return calls


def make_sites(kind: Kind, seed: int) -> list[Site]:
    draw = random.Random(f"{kind.name} {seed}")
    calls = [call for call in calls_in(kind.zone) if kind.has_winters or call.period not in WINTERS]
    days = {
        call: draw.gauss(1, kind.day_spread) * (0.6 if draw.random() < kind.bad_day_chance else 1) for call in calls
    }
    sites = []
    for number in range(kind.sites):
        aggregation = number % len(kind.abilities)
        site = Site(f"{number:02}", aggregation, round(draw.lognormvariate(6, 0.7)))
        ability_kw = site.declared_kw * kind.abilities[aggregation] * draw.lognormvariate(-0.03, 0.25)
        first_acl_kw = max(ability_kw, site.declared_kw) * draw.uniform(1.6, 3)
        # What a site can shed grows and shrinks with its load, and its ACL follows a year behind.
        growth_2021 = draw.lognormvariate(kind.load_trend, kind.load_drift)
        growth_2022 = growth_2021 * draw.lognormvariate(kind.load_trend, kind.load_drift)
        site.acl_kw = dict.fromkeys([*(WINTERS if kind.has_winters else ()), RECORD], round(first_acl_kw))
        site.acl_kw |= dict.fromkeys((ADVISED, YEAR_LATER), max(round(first_acl_kw * growth_2021), site.declared_kw))
        for call in calls:
            growth = {RECORD: growth_2021, ADVISED: growth_2022}.get(call.period, 1)
            effort = 0 if draw.random() < kind.no_show_chance else max(draw.gauss(1, kind.site_spread), 0) * days[call]
            shed_kw = [ability_kw * effort * draw.gauss(1, 0.05) for _ in range(call.hours)]
            if draw.random() >= kind.gap_chance:
                site.metered_kw[call] = [round(max((first_acl_kw - kw) * growth, 1), 1) for kw in shed_kw]
        sites.append(site)
    return sites
