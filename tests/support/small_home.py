"""A home with a little of everything, for tests of what comes after the rules."""

from support.scenario import Scenario, forty_hours

AS_OF = "2021-05-10 09:00"  # May is certified. June's enrollment has closed, and its certification has not.
PEAK_HOURS = forty_hours("2020-07-06")
READINGS_KW = [1000 + 10 * index for index in range(40)]  # the highest 20 are 1200 to 1390, so the ACL is 1295
PROGRAM_FACTOR = b"capability_period,level,id,factor\nSummer 2021,program,,1\n"  # for the kept homes, which have none


def small_home(folder, **settings):
    """GOOD offers 500 kW x 0.9. HELD lacks the reading of its first peak hour. `moving` waits for approval in June."""
    scenario = Scenario(folder, **settings)
    scenario.post_peak_hours("J", PEAK_HOURS)
    scenario.post_program_factor("Summer 2021")
    for name in ("GOOD", "HELD"):
        scenario.enroll(name, "2021-05", subscribed_load_kw=500)
        scenario.add("strike_prices", aggregation_id=name, month="2021-05", price=500)
    scenario.meter("GOOD", PEAK_HOURS, READINGS_KW)
    scenario.meter("HELD", PEAK_HOURS[1:], READINGS_KW[1:])
    for month, account in (("2021-05", "old"), ("2021-06", "new")):
        scenario.enroll(
            "moving", month, aggregation_id="GOOD", acl_kw=900, subscribed_load_kw=200, account_number=account
        )
    return scenario


def tree(folder, *names):
    """The content of every file below some of a home's folders."""
    return {path: path.read_bytes() for name in names for path in (folder / name).rglob("*") if path.is_file()}
