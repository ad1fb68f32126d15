"""A site's statement, as a page or a workbook. No query here returns a row of any other resource."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path

from dagster_project.core.times import format_time
from dagster_project.publishing.pages import render
from dagster_project.warehouse.excel import write_workbook
from dagster_project.warehouse.readable import readable
from dagster_project.warehouse.sql import Connection, Row, column, literal, rows

_AMOUNTS = [f"customer_{part}_usd" for part in ("capacity", "energy", "charge", "total", "exposure")]
# Beside the customer's own amounts, any of these would tell what the RIP keeps.
_BEFORE_SHARES = {
    "months": "capacity_usd, capacity_share, energy_usd, energy_share, charge_usd, charge_share, exposure_usd",
    "charges": "amount_usd",
    "calls": "paid_usd",
}
# A month that has been sold ahead is not earned until it begins.
_IN_PERIOD = "month in ($months and first_day <= as_of()::date)"
_TABLES = {
    "months": f"""
        select rip, resource_id, month, program, declared_kw, positions.ucap_kw,
            statements.* exclude (rip, resource_id, month, is_in_doubt, charged_because),
            exposure_usd is distinct from 0 or is_estimate as is_so_far
        from customer_statements as statements
        left join (select month, resource_id, rip, program, declared_kw from responders) using (month, resource_id, rip)
        left join (select month, resource_id, ucap_kw from resource_positions) as positions using (month, resource_id)
        where {_IN_PERIOD} and resource_id is not null""",
    "charges": f"""
        select rip, resource_id, month, reason, -amount_usd as amount_usd, is_in_total
        from customer_lines join customer_statements using (month, rip, resource_id)
        where {_IN_PERIOD} and line in ('deficiency', 'recoverable', 'sanction') and amount_usd is distinct from 0
            and ($with_shares or if(line = 'recoverable', energy_share, charge_share) is distinct from 0)""",
    "calls": f"""
        select calls.rip, resource_id, calls.starts_at, event_id, calls.kind, calls.declared_kw, capacity_reduction_kw,
            delivered_share, energy_reduction_kw, energy_usd + guarantee_usd as paid_usd, paid.is_final, remark,
            first_test_raised_to_kw
        from calls
        join event_scorecards using (event_id, resource_id)
        join (select * exclude (month) from energy_payments) as paid using (event_id, resource_id)
        left join (select event_id, resource_id, max(reduction_kw) as first_test_raised_to_kw from performance_hours
            where reduction_kw > own_reduction_kw group by all) using (event_id, resource_id)
        where {_IN_PERIOD}""",
    "hours": """
        select filed.rip, resource_id, hour, event_id, metered_kw, cbl_kw, generator_kw, generator_cbl_kw
        from response_filing_rows as filed semi join customer_calls using (event_id, resource_id)""",
}


def months_of(period: str) -> str:
    return f"select month from months where {literal(period)} in (capability_period, month)"


@dataclass(frozen=True)
class Statements:
    """Those of one `period`, which is a capability period or a month, computed once for all sites."""

    connection: Connection
    period: str
    with_shares: bool
    names: Mapping[str, str]

    @classmethod
    def of(
        cls, connection: Connection, period: str, with_shares: bool = False, names: Mapping[str, str] | None = None
    ) -> "Statements":
        """`names` are the RIPs' as their customers know them."""
        for name, query in _TABLES.items():
            query = query.replace("$with_shares", str(with_shares)).replace("$months", months_of(period))
            if name in _BEFORE_SHARES and not with_shares:
                query = f"select * exclude ({_BEFORE_SHARES[name]}) from ({query})"
            connection.execute(f"create or replace temp table customer_{name} as {query} order by all")
        return cls(connection, period, with_shares, names or {})

    def customers(self) -> list[Row]:
        query = "select rip, resource_id as id, bool_and(is_complete) as is_complete, bool_or(is_so_far) as is_so_far"
        return rows(self.connection, f"{query} from customer_months group by all order by all")

    def write_workbook(self, rip: str, resource_id: str, path: Path) -> None:
        about = f"""
            select {literal(resource_id)} as resource_id, {literal(rip)} as rip,
                {literal(self.names.get(rip, rip))} as aggregator, {literal(self.period)} as period, as_of() as as_of,
                case when not bool_and(is_complete) then 'INCOMPLETE' when {self._is_so_far()} then 'So far'
                    else 'Complete' end as state,
                {_sums()} from ({self._own("months", rip, resource_id)})"""
        sheets = {name.capitalize(): self._own(name, rip, resource_id) for name in _TABLES}
        write_workbook(self.connection, {"Statement": about, **sheets}, path)

    def calls(self, rip: str, resource_id: str) -> list[Row]:
        """With the hours of each, for its chart."""
        calls, hours = (rows(self.connection, self._own(name, rip, resource_id)) for name in ("calls", "hours"))
        for call in calls:
            of_call = [hour for hour in hours if hour["event_id"] == call["event_id"]]
            for name in ("metered_kw", "cbl_kw", "generator_kw", "generator_cbl_kw"):
                call[name] = [hour[name] for hour in of_call]
            call["starts_at"] = format_time(call["starts_at"])
            call["hours"] = [format_time(hour["hour"])[11:16] for hour in of_call]
            call["has_generator"] = any(kw is not None for kw in call["generator_kw"] + call["generator_cbl_kw"])
            call["has_load"] = bool(of_call) and (not call["has_generator"] or any(call["cbl_kw"]))
        return calls

    def page(self, rip: str, resource_id: str) -> bytes:
        own = {name: self._own(name, rip, resource_id) for name in ("months", "charges")}
        months, charges = (rows(self.connection, query) for query in own.values())
        calls, gaps = self.calls(rip, resource_id), defaultdict(list)
        for month in (month for month in months if not month["is_complete"]):
            gaps[month["incomplete_because"]].append(month["month"])
        [site] = rows(
            self.connection,
            """select resource_id, rip, resource_name, account_number, zone from enrollment_status
            where resource_id = ? and rip = ? order by month > ?, month desc limit 1""",
            [resource_id, rip, months[-1]["month"]],
        )
        [total] = rows(self.connection, f"select {self._is_so_far()} as is_so_far, {_sums()} from ({own['months']})")
        total["month"] = "Total so far" if total["is_so_far"] else "Total"
        [as_of] = column(self.connection, readable(self.connection, "select as_of() as as_of"))
        shown = {"months": months, "total": total, "charges": charges, "calls": calls, "gaps": gaps}
        return render(
            "statement.html",
            site=site,
            aggregator=self.names.get(rip, rip),
            period=self.period,
            as_of=as_of,
            with_shares=self.with_shares,
            **shown,
        )

    def _is_so_far(self) -> str:
        """An aggregate over a customer's months: one has exposure, or the period is not over."""
        last_day = f"select max(last_day) from months where month in ({months_of(self.period)})"
        return f"(bool_or(is_so_far) or ({last_day}) >= as_of()::date)"

    def _own(self, table: str, rip: str, resource_id: str) -> str:
        chosen = f"rip = {literal(rip)} and resource_id = {literal(resource_id)}"
        return f"select * exclude (rip, resource_id) from customer_{table} where {chosen} order by all"


def _sums() -> str:
    """A sum is blank if a month's amount is."""
    return ", ".join(f"if(count({n}) = count(*), sum({n}), null)::decimal(18, 2) as {n}" for n in _AMOUNTS)
