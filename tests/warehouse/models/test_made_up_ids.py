"""A call with a made-up id counts once, whoever else lists it. Each case has a day of July 2021."""

import pytest
from support.scenario import Scenario


def auto(day, hour, kind="event"):
    return f"auto-202107{day:02}-{kind}-{hour}"


def when(day, hour):
    return f"2021-07-{day:02} {hour}:00"


@pytest.fixture(scope="module")
def results(tmp_path_factory):
    s = Scenario(tmp_path_factory.mktemp("calls"))
    s.enroll("j", "2021-05", acl_kw=1000, sub_load_pocket="J1")
    s.enroll("j2", "2021-05", acl_kw=1000, sub_load_pocket="J2")
    s.enroll("k", "2021-05", acl_kw=1000, zone="K")

    def notice(event_id, notice, day, sent, start, end, zones="J", sent_day=None, **fields):
        times = {"start": start and when(day, start), "end": end and when(day, end)}
        sent_at = when(sent_day or day, sent)
        s.add("notices", event_id=event_id, notice=notice, sent_at=sent_at, zones=zones, **times, **fields)

    s.event("typed", when(6, 14), when(6, 18))
    notice(auto(6, 14), "activation", 6, 11, 14, 18, "J K")

    notice(auto(8, 15), "advisory", 8, 12, 15, 19, sent_day=7)
    notice(auto(8, 14), "activation", 8, 11, 14, 18)

    s.event("wins", when(12, 14), when(12, 18))
    s.event(auto(12, 13), when(12, 13), when(12, 19))

    s.event("before", when(13, 10), when(13, 14))
    s.event(auto(13, 14), when(13, 14), when(13, 18))

    s.event("test", when(14, 14), when(14, 15), "test_1")
    s.event(auto(14, 14), when(14, 14), when(14, 18))

    s.event("pocket", when(15, 14), when(15, 18), "tdrp", sub_load_pockets="J1")
    notice(auto(15, 14, "tdrp"), "activation", 15, 11, 14, 18, kind="tdrp", sub_load_pockets="J1 J2")

    notice("replied", "activation", 19, 11, 14, 18, replied_at="2021-07-19 11:20")
    notice(auto(19, 14), "activation", 19, 10, 14, 18)
    notice(auto(19, 14), "extension", 19, 17, None, 20)

    s.event(auto(20, 13), when(20, 13), when(20, 17))
    notice(auto(20, 14), "activation", 20, 11, 14, 17)

    s.event("far", when(21, 12), when(21, 15))
    notice(auto(21, 14), "activation", 21, 11, 14, 18)
    notice(auto(21, 16), "advisory", 21, 12, 16, 20, sent_day=20)

    notice(auto(22, 14), "activation", 22, 11, 14, 18)
    notice(auto(22, 18), "extension", 22, 18, None, 22)
    notice(auto(22, 21), "termination", 22, 21, None, None)
    return s.build("2021-08-01 00:00")


@pytest.mark.parametrize(
    ("day", "expected"),
    [
        (6, {"typed": "j j2", auto(6, 14): "k"}),
        (8, {auto(8, 14): "j j2"}),
        (12, {"wins": "j j2"}),
        (13, {"before": "j j2", auto(13, 14): "j j2"}),  # they touch, and do not overlap
        (14, {"test": "j j2", auto(14, 14): "j j2"}),
        (15, {"pocket": "j", auto(15, 14, "tdrp"): "j2"}),
        (19, {"replied": "j j2"}),
        (20, {auto(20, 13): "j j2"}),
        (21, {"far": "j j2"}),
        (22, {auto(22, 14): "j j2"}),
    ],
)
def test_each_resource_is_called_once(results, day, expected):
    query = "select event_id, string_agg(resource_id, ' ' order by resource_id) as called from calls"
    called = results.query(f"{query} where day(event_day) = ? group by 1", [day])
    assert {row["event_id"]: row["called"] for row in called} == expected
    assert {row["event_id"] for row in results.query("from event_states where day(starts_at) = ?", [day])} == {
        *expected
    }


def test_an_advisory_for_another_hour_gives_its_activation_notice(results):
    event = results.one("events", event_id=auto(8, 14))
    assert (event["advisory_at"][:16], event["starts_at"][:16]) == (when(7, 12), when(8, 14))
    assert [row["is_mandatory"] for row in results.rows("event_hours", event_id=auto(8, 14))] == [True] * 4


def test_notices_with_no_start_join_the_call_under_way(results):
    assert len(results.rows("event_hours", event_id=auto(22, 14))) == 21 - 14


def test_a_typed_row_wins_and_the_difference_is_reported(results):
    assert len(results.rows("event_hours", event_id="wins")) == 18 - 14
    assert [row["subject"] for row in results.rows("overruled_rows")] == ["wins"]


def test_only_the_announcement_with_no_typed_twin_lacks_a_reply(results):
    notices = results.rows("notices", event_id="replied")
    assert [(row["notice"], row["replied_at"] is not None) for row in notices] == [
        ("activation", True),
        ("activation", True),
        ("extension", False),
    ]
