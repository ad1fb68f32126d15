"""A deficiency charge, step by step. Every number is read from a table; none is worked out here."""

from collections.abc import Callable
from dataclasses import dataclass

from dagster_project.audit.explain_ucap import explain_offer, explain_resource
from dagster_project.audit.tree import Step, display_rows, number
from dagster_project.core.errors import UsageError
from dagster_project.publishing.month_tables import MonthTables
from dagster_project.warehouse.sql import Connection, Row, column, rows

_RULE = "ICAP Manual 4.12.4.6; the caps and how charges combine are assumptions"
_CHARGES = "from shortfalls where $1 in (subject, rip)"
_OF_SITE = "month = $1 and resource_id = $2"


def charged_month(connection: Connection, subject: str, month: str | None) -> str:
    """With no month, the latest in which that site, aggregation or RIP is charged."""
    months: list[str] = column(connection, f"select distinct month {_CHARGES} order by month", [subject])
    if not months:
        raise UsageError(f"The last run has no charge of {subject}. `ucap export shortfalls` lists the charges.")
    if month and month not in months:
        raise UsageError(f"{subject} has no charge in {month}. It has one in {', '.join(months)}.")
    return month or months[-1]


def explain_charges(connection: Connection, tables: MonthTables, subject: str, with_hours: bool) -> Step:
    """`tables` are the last run's. `with_hours`, an aggregation's charge goes down to every member's hours."""
    found = rows(connection, f"{_CHARGES} and month = $2 order by kind, subject", [subject, tables.month])
    steps = [_Charge(connection, tables, row, with_hours).step() for row in found]
    if len(steps) == 1:
        return steps[0]
    amounts = [row["charge_usd"] for row in found]
    total = None if None in amounts else sum(amounts)
    name = f"Charges and exposure of {subject} for {tables.month}"
    return Step(name, total, "$", "" if total is None else " + ".join(map(number, amounts)), steps=steps)


@dataclass(frozen=True)
class _Charge:
    connection: Connection
    tables: MonthTables
    row: Row
    with_hours: bool

    def step(self) -> Step:
        row = self.row
        [rules] = rows(self.connection, "from rules where month = ?", [row["month"]])
        short_kw, bought_back_kw, price = row["shortfall_kw"], row["bought_back_kw"], row["spot_usd_per_kw_month"]
        charged = f"{number(short_kw)} x {number(rules['deficiency_multiplier'])}"
        if bought_back_kw:
            charged = (
                f"({number(bought_back_kw)} x {number(rules['buy_back_multiplier'])}"
                f" + ({number(short_kw)} - {number(bought_back_kw)}) x {number(rules['deficiency_multiplier'])})"
            )
        causes: dict[str, Callable[[], list[Step]]] = {
            "provisional_acl": self._verification,
            "incremental_acl": self._verification,
            "reported_change_of_status": self._reported_fall,
            "unreported_change_of_status": self._unreported_fall,
            "invalid_enrollment": self._invalid_enrollment,
            "oversold": self._aggregation,
            "spot_only": self._aggregation,
            "portfolio": self._portfolio,
        }
        short = Step("UCAP short", short_kw, "kW", rule=row["working"], steps=causes[row["kind"]]())
        title = "Charge to" if row["is_final"] else "Exposure, not yet a charge, of"
        return Step(
            f"{title} {row['subject']} for {row['month']} ({row['kind']})",
            row["charge_usd"],
            "$",
            "" if row["charge_usd"] is None else f"round({charged} x {number(price)}, 2)",
            _RULE,
            self.tables.label,
            [self._spot_price(), short],
        )

    def _rows(self, query: str, *more: object) -> list[Row]:
        """$1 is the month, and $2 the subject."""
        return display_rows(self.connection, query, [self.row["month"], self.row["subject"], *more])

    def _spot_price(self) -> Step:
        query = """select source from auction_prices join zones using (locality)
            where month = ? and zone = ? and auction = 'spot' and is_simulated is not true"""
        sources = column(self.connection, query, [self.row["month"], self.row["zone"]])
        return Step("Spot price", self.row["spot_usd_per_kw_month"], "$/kW a month", source="; ".join(sources))

    def _gap(self) -> Row:
        return self._rows(f"from acl_gaps where {_OF_SITE} and kind = $3", self.row["kind"])[0]

    def _site(self) -> list[Step]:
        """What turns a site's kW into UCAP, what caps it, and which other charges it takes the place of."""
        [site] = self._rows(f"from resource_positions where {_OF_SITE}")
        reported = self._rows(f"select kw, source from resource_sales where {_OF_SITE}")
        sales = self._sales("aggregation_id = $2", site["aggregation_id"])
        kinds = self._rows(
            """select month, kind, shortfall_kw, is_greatest from resource_shortfalls
            join auction_months using (month) where resource_id = $2
                and period_no = (select period_no from auction_months where month = $1) order by kind, month"""
        )
        steps = [
            Step("UCAP per kW", site["ucap_per_kw"], rule="(1 + loss factor) x accreditation x performance factor"),
            Step("Sold of it", site["sold_kw"], "kW", rows=reported, steps=[sales]),
        ]
        if len({each["kind"] for each in kinds}) > 1:
            steps.append(Step("Its charge in the period", self.row["kind"], rule="only the greatest", rows=kinds))
        return [*steps, explain_resource(self.tables, self.row["subject"])]

    def _sales(self, condition: str, *values: object) -> Step:
        key = [self.row["month"], *values]
        chosen = f"from aggregation_positions where month = $1 and {condition}"
        query = f"""select aggregation_id, auction, sale_id, mw, source from sales
            semi join ({chosen}) using (month, aggregation_id) order by all"""
        steps = []
        sales = display_rows(self.connection, query, key)
        for each in rows(self.connection, f"{chosen} order by aggregation_id", key):
            own = [sale for sale in sales if sale["aggregation_id"] == each["aggregation_id"]]
            rule = "taken as sold in full, for want of a row in inbox/sales/" if each["is_sale_assumed"] else ""
            steps.append(
                Step(f"Sold of aggregation {each['aggregation_id']}", each["sold_kw"], "kW", "", rule, rows=own)
            )
        return steps[0] if len(steps) == 1 else Step("Aggregations", len(steps), steps=steps)

    def _verification(self) -> list[Step]:
        gap = self._gap()
        in_period = "capability_period = (select capability_period from auction_months where month = $1)"
        own = f"where {in_period} and resource_id = $2"
        hours = self._rows(
            f"""select span, hour, net_kw, reduction_kw, dsasp_baseline_kw, value_kw, meter_source, adjustment_source
            from verification_hours {own} order by span, value_kw desc, hour"""
        )
        spans = []
        for span in self._rows(f"from verification_spans {own} order by span"):
            rule = "the mean of the highest hours" if span["rests_on_readings"] else "too few peak hours, so it stands"
            rule = "0, because nothing was reported" if span["is_unreported"] else rule
            own_hours = [hour for hour in hours if hour["span"] == span["span"]]
            spans.append(Step(f"ACL shown in {span['span']}", span["acl_kw"], "kW", rule=rule, rows=own_hours))
        claimed = "Provisional ACL" if self.row["kind"] == "provisional_acl" else "Net ACL"
        verified = "Verified ACL" if gap["is_final"] else "Verified ACL so far"
        return [
            Step(claimed, gap["claimed_kw"], "kW"),
            Step(verified, gap["shown_kw"], "kW", rule="ICAP Manual 4.12.4.2", steps=spans),
            *self._site(),
        ]

    def _reports(self) -> list[Row]:
        query = """select kind, starts_on, ends_on, kw, submitted_at, is_in_time, source from load_change_reports
            where resource_id = $2 and strftime(starts_on, '%Y-%m') <= $1 order by starts_on, source"""
        return self._rows(query)

    def _reported_fall(self) -> list[Step]:
        gap = self._gap()
        return [
            Step("Shutdown that was reported", gap["claimed_kw"], "kW", rows=self._reports()),
            Step("Shutdown on the enrollment", gap["shown_kw"], "kW"),
            *self._site(),
        ]

    def _unreported_fall(self) -> list[Step]:
        gap = self._gap()
        falls = self._rows(
            f"""select starts_on, ends_on, days, fall_kw, days_with_gaps from load_falls
            semi join (from unreported_falls where {_OF_SITE} and kind = 'status') using (resource_id, starts_on)
            order by starts_on"""
        )
        days = self._rows(
            f"""select day, highest_kw, is_whole_day, hour, meter_source
            from (from daily_peak_load where {_OF_SITE}) as days
            left join (
                select hour, kw, file_no, concat(file_name, ', ' || nullif(sheet, ''), ', line ', line,
                    ' (sha256 ', left(file_sha256, 12), ')') as meter_source
                from stg_meter where replaced_at is null and channel != 'generator' and (
                    resource_id = $2 or account_number in (select account_number from accepted_scrs where {_OF_SITE}))
            ) as readings on day = hour::date and highest_kw = kw
            qualify row_number() over (partition by day order by file_no desc, hour) = 1 order by day"""
        )
        steps = [
            Step("Falls in load that no timely report covers", len(falls), rule="ICAP Manual 4.3.3", rows=falls),
            Step("ACL", gap["claimed_kw"], "kW"),
            Step("Highest hourly load of the month", gap["shown_kw"], "kW", rows=days),
        ]
        if reports := self._reports():
            steps.append(Step("Reports on record", len(reports), rows=reports))
        return [*steps, *self._site()]

    def _invalid_enrollment(self) -> list[Step]:
        sold = self._rows(f"from resource_sales where {_OF_SITE}")
        enrolled = self._rows(f"from enrollment_status where {_OF_SITE}")
        return [
            *(Step("Sold of it", each["kw"], "kW", source=each["source"]) for each in sold),
            *(Step("Enrollment", each["status"], rule=each["reasons"], source=each["source"]) for each in enrolled),
        ]

    def _aggregation(self) -> list[Step]:
        subject, own = self.row["subject"], "month = $1 and aggregation_id = $2"
        [position] = self._rows(f"from aggregation_positions where {own}")
        charged = self._rows(
            f"select resource_id, kind, shortfall_kw from resource_shortfalls where {own} and is_greatest order by all"
        )
        members = self._rows(f"select resource_id, ucap_kw, spot_only from resource_positions where {own} order by all")
        limit = Step("UCAP to the nearest 100 kW", position["oversold_above_kw"], "kW")
        if self.row["kind"] == "spot_only":
            limit = Step("UCAP that may be sold outside the spot auction", position["free_kw"], "kW", rows=members)
        return [
            self._sales("aggregation_id = $2", subject),
            Step("Charged to its resources", position["resources_short_kw"], "kW", rows=charged),
            limit,
            explain_offer(self.tables, subject, self.with_hours) if members else Step("Accepted members", 0),
        ]

    def _portfolio(self) -> list[Step]:
        key, own = [self.row["month"], self.row["rip"], self.row["zone"]], "month = $1 and rip = $2 and zone = $3"

        def listed(query: str) -> list[Row]:
            return display_rows(self.connection, query, key)

        def credited(basis: str) -> list[Row]:
            return listed(
                f"""select resource_id, event_id, hour, applicable_acl_kw, net_kw, generator_kw,
                    own_reduction_kw as reduction_kw, ucap_kw, source
                from (select resource_id, hour, ucap_kw from portfolio_hours where {own} and basis = '{basis}')
                left join capacity_reductions using (resource_id, hour) order by resource_id, event_id"""
            )

        [shown] = listed(f"from portfolio_performance where {own}")
        excluded = listed(
            f"""select aggregation_id as subject, 'charged already' as why, known_charged_kw as kw
            from aggregation_positions where {own} and known_charged_kw > 0
            union all select resource_id, 'moved to another RIP or zone', ucap_kw
            from portfolio_hours where {own} and basis = 'left out' order by all"""
        )
        hours = listed(
            f"""select hour, count(*) as resources, if(count(ucap_kw) = count(*), sum(ucap_kw), null) as ucap_kw
            from portfolio_credits where {own} group by hour order by hour"""
        )
        rule = "each reduction in UCAP terms; after a change of status it is restated on this month's ACL"
        best = "Shown in the best hour" + (f", {shown['best_hour']}" if shown["best_hour"] else "")
        return [
            Step("Sold in the zone", shown["sold_kw"], "kW", steps=[self._sales("rip = $2 and zone = $3", *key[1:])]),
            Step("Excluded", shown["excluded_kw"], "kW", rows=excluded),
            Step(best, shown["best_hour_kw"], "kW", rule=rule, rows=credited("best hour")),
            Step("Shown in the second test", shown["second_test_kw"], "kW", rows=credited("second test")),
            Step("Event and test hours of the period", len(hours), rows=hours),
        ]
