"""The worked examples of NYISO's 2022 SCR training course, end to end. Those of one model are dbt unit tests."""

import shutil

import pytest
from rule_cases import Cases
from support.command import SHARED, needs_shared, read_csv
from support.scenario import Scenario, hours

case = Cases()


@pytest.fixture(scope="module")
def results(tmp_path_factory):
    return case.build(Scenario(tmp_path_factory.mktemp("printed")), "2022-06-01 00:00")


@needs_shared
@case
def test_zone_js_posted_peak_hours_of_summer_2020(s):
    if SHARED.is_dir():
        (s.folder / "inbox/zone_load").mkdir()
        shutil.copy2(SHARED / "data/nyiso/zone_load_2019_2021.csv.gz", s.folder / "inbox/zone_load")
    # These calls are inferred from the gaps in the posted list.
    for day, first in [(20, 15), (27, 16), (28, 15)]:
        s.event(f"tdrp-{day}", f"2020-07-{day} {first}:00", f"2020-07-{day} 20:00", "tdrp")
    r = yield
    posted = read_csv((SHARED / "cases/nyiso_zone_j_summer_2020.csv").read_text())
    ours = r.rows("peak_hours", capability_period="Summer 2020", zone="J")
    assert len(posted) == 27
    assert [{name: str(row[name]) for name in posted[0]} for row in ours[:27]] == posted


# The screen shows 24.8 MW for 1001. An offer is rounded down (ICAP Manual 4.12.2).
@case.each({"1001": (25_000, 1, 2500, 24_750, 24.7), "1002": (15_000, 0.8, 2000, 12_600, 12.6)})
def test_aggregation_ucap(s, name, existing_kw, factor, new_kw, ucap_kw, offer_mw):
    member = {"rip": "MP 1", "aggregation_id": name, "acl_kw": 50_000}
    s.enroll(f"old-{name}", "2020-10", subscribed_load_kw=existing_kw, **member)
    s.enroll(f"old-{name}", "2021-06", subscribed_load_kw=existing_kw, **member)
    s.enroll(f"new-{name}", "2021-06", subscribed_load_kw=new_kw, **member)
    s.add("posted_factors", capability_period="Summer 2021", level="aggregation", id=name, factor=factor)
    r = yield
    offer = r.one("aggregation_ucap", month="2021-06", aggregation_id=name)
    assert (offer["ucap_kw"], offer["offer_mw"]) == (pytest.approx(ucap_kw), offer_mw)
    assert r.one("acl", month="2021-06", resource_id=f"new-{name}")["cmd_kw"] == 50_000 - new_kw


@case.each({"2022-04-15": ["2022-06-29"], "2021-02-25": ["2021-05-11"], "2021-08-27": ["2021-11-10"]})
def test_response_deadlines(s, day, deadline):
    s.event(day, *hours(f"{day} 14:00", 2), zones="D")
    r = yield
    assert r.one("calendar", milestone="response_deadline", subject=day)["closes_at"] == f"{deadline} 17:00"


@case
def test_june_2021(s):
    r = yield
    june = {row["milestone"]: (row["opens_at"], row["closes_at"]) for row in r.rows("calendar", subject="2021-06")}
    assert june["enrollment"] == ("2021-04-23 08:00", "2021-05-06 17:00")
    assert june["certification"][1] == "2021-05-20 17:00"
    assert june["spot_results"][1] == "2021-05-27 17:00"
    assert june["partial_sales"] == ("2021-05-28 08:00", "2021-06-04 17:00")


@case
def test_verification_of_winter_2020_2021(s):
    r = yield
    window = r.one("calendar", milestone="verification", subject="Winter 2020-2021")
    assert (window["opens_at"], window["closes_at"]) == ("2021-05-28 08:00", "2021-07-14 17:00")
