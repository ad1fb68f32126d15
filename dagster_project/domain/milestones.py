"""The ICAP/DRIS calendar: what opens and closes for each month, period and event."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field
from datetime import date, datetime, timedelta

from dagster_project.core.times import at_hour, local_day
from dagster_project.domain.business_days import BusinessDays
from dagster_project.domain.periods import Period, add_months, month_name

ESTIMATE = "estimate"
SUPPLIED = "supplied"

# What each milestone's subject is.
SUBJECTS = {
    "peak_hours_posting": "period",
    "enrollment": "month",
    "new_aggregation_request": "month",
    "monthly_auction": "month",
    "aggregation_management": "month",
    "certification": "month",
    "spot_auction": "month",
    "spot_results": "month",
    "partial_sales": "month",
    "strip_auction": "period",
    "strip_results": "period",
    "first_test_window": "period",
    "response_deadline": "event",
    "change_of_status": "period",
    "verification": "period",
    "peak_generation_report": "period",
    # Only a home with the market's inputs has the rest.
    "operating_data": "month",
    "new_supplier_data": "month",
    "import_requests": "month",
    "strip_import_requests": "period",
    "control_area_forecast": "period",
    "dmnc_test_window": "period",
    "dmnc_results": "period",
    "outage_schedule": "period",
}


@dataclass(frozen=True)
class Milestone:
    milestone: str
    subject: str
    opens_at: datetime | None
    closes_at: datetime
    basis: str
    is_estimate: bool


@dataclass(frozen=True)
class Calendar:
    """`rules` gives a month's rule values; `supplied` is (opens_at, closes_at) by milestone and subject."""

    rules: Callable[[date], Mapping[str, float]]
    business_days: BusinessDays = field(default_factory=BusinessDays)
    supplied: Mapping[tuple[str, str], tuple[datetime | None, datetime]] = field(default_factory=dict)

    def for_month(self, month: date) -> Iterator[Milestone]:
        subject, before = month_name(month), add_months(month, -1)

        def day(rule: str, within: date = before) -> date:
            return self.business_days.of_month(within, self._rule(f"{rule}_business_day", month))

        enrollment = self._window(
            "enrollment", subject, month, day("enrollment_opens", add_months(month, -2)), day("enrollment_closes")
        )
        yield enrollment
        opens = enrollment.opens_at and local_day(enrollment.opens_at)
        yield self._window("new_aggregation_request", subject, month, opens, day("new_aggregation_request_closes"))
        for name in ("monthly_auction", "aggregation_management", "spot_auction"):
            yield self._window(name, subject, month, day(f"{name}_opens"), day(f"{name}_closes"))
        yield self._window("certification", subject, month, before, day("certification_closes"))
        results = self._window("spot_results", subject, month, None, day("spot_results"))
        yield results
        posted, days = local_day(results.closes_at), self._rule("partial_sales_business_days", month)
        first, last = self.business_days.after(posted, 1), self.business_days.after(posted, days)
        yield self._window("partial_sales", subject, month, first, last, "ICAP Manual 4.12.4.7", results.is_estimate)

    def for_period(self, period: Period) -> Iterator[Milestone]:
        name, first, last = period.name, period.first_day, period.last_day

        def days(rule: str) -> timedelta:
            return timedelta(days=self._rule(rule, first))

        posting = first - days("peak_hours_posting_days")
        yield self._window("peak_hours_posting", name, first, None, posting, "MST 5.12.11.1.1")
        strip = self.business_days.after(first - days("strip_auction_days") + timedelta(days=1), -1)
        results = self._window("strip_results", name, first, None, strip)
        opens, closes = (
            self.business_days.after(
                local_day(results.closes_at), -self._rule(f"strip_auction_{end}_business_days", first)
            )
            for end in ("opens", "closes")
        )
        yield self._window("strip_auction", name, first, opens, closes)
        yield results
        opens = period.months[3].replace(day=self._rule("first_test_opens_day", first))
        closes = period.months[4].replace(day=self._rule("first_test_closes_day", first))
        yield self._window("first_test_window", name, first, opens, closes, "SCR training 2022")
        yield self._window("change_of_status", name, first, first, last, "ICAP Manual 4.3.3.2")
        opens = self.business_days.of_month(add_months(last, 1), self._rule("verification_opens_business_day", first))
        yield self._window("verification", name, first, opens, last + days("verification_days"))
        if period.is_summer:
            due = self.business_days.of_month(
                period.months[-1], self._rule("peak_generation_report_business_day", first)
            )
            yield self._window("peak_generation_report", name, first, None, due)

    def for_event(self, event_id: str, start: datetime) -> Milestone:
        day = local_day(start)
        opens, closes = (day + timedelta(days=self._rule(f"response_{end}_days", day)) for end in ("opens", "closes"))
        return self._window("response_deadline", event_id, day, opens, closes, "ICAP Manual 4.4.7")

    def for_suppliers(self, month: date) -> Iterator[Milestone]:
        """The deadlines of the market's other suppliers: the month's, and its period's if it is the first."""
        name, period, manual = month_name(month), Period.containing(month), "2003 ICAP Manual"

        def before(auction: str, milestones: Iterator[Milestone]) -> date:
            held = next(found for found in milestones if found.milestone == auction)
            days = self._rule("import_request_business_days", month)
            return self.business_days.after(local_day(held.opens_at or held.closes_at), -days)

        for milestone, offset, section in (("operating_data", 1, "4.4"), ("new_supplier_data", -1, "4.4.9")):
            due = add_months(month, offset) + timedelta(days=self._rule(f"{milestone}_day", month) - 1)
            yield self._window(milestone, name, month, None, due, f"{manual} {section}")
        yield self._window("import_requests", name, month, None, before("monthly_auction", self.for_month(month)))
        if month != period.first_day:
            return
        name = period.name
        yield self._window("strip_import_requests", name, month, None, before("strip_auction", self.for_period(period)))
        due = month - timedelta(days=self._rule("control_area_forecast_days", month))
        yield self._window("control_area_forecast", name, month, None, due, f"{manual} 4.4.3")
        opens, closes = (period.months[index] for index in ((1, 4) if period.is_summer else (0, 5)))
        closes = closes.replace(day=15)
        yield self._window("dmnc_test_window", name, month, opens, closes, f"{manual} 4.2")
        due = closes + timedelta(days=self._rule("dmnc_results_days", month))
        yield self._window("dmnc_results", name, month, None, due, f"{manual} 4.2")
        if period.is_summer:
            yield self._window("outage_schedule", name, month, None, period.months[4], f"{manual} 4.3")

    def _rule(self, name: str, day: date) -> int:
        return round(self.rules(day.replace(day=1))[name])

    def _window(
        self,
        name: str,
        subject: str,
        rules_of: date,
        opens: date | None,
        closes: date,
        basis: str = ESTIMATE,
        rests_on_estimate: bool = False,
    ) -> Milestone:
        opens_at = at_hour(opens, self._rule("window_opens_hour", rules_of)) if opens else None
        if (name, subject) in self.supplied:
            supplied_opening, closes_at = self.supplied[name, subject]
            opens_at = supplied_opening or (opens_at and min(opens_at, closes_at))
            return Milestone(name, subject, opens_at, closes_at, SUPPLIED, is_estimate=False)
        closes_at = at_hour(closes, self._rule("window_closes_hour", rules_of))
        return Milestone(name, subject, opens_at, closes_at, basis, basis == ESTIMATE or rests_on_estimate)
