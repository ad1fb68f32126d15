"""A customer's payouts, as a page or a workbook. No query here returns a row of any other customer."""

from dataclasses import dataclass
from pathlib import Path

from dagster_project.publishing.customers import Statements, months_of
from dagster_project.publishing.pages import render
from dagster_project.warehouse.excel import write_workbook
from dagster_project.warehouse.readable import readable
from dagster_project.warehouse.sql import Row, column, literal, rows

_SHARES = "capacity_share, energy_share, charge_share"
_STATE = "case when unknown_because is not null then 'INCOMPLETE' when is_closed then 'Closed' else 'So far' end"


@dataclass(frozen=True)
class PayoutStatements:
    """The amounts are those of `payouts`, so a closed month's are as they were closed. `sites` gives the calls."""

    sites: Statements

    @classmethod
    def of(cls, sites: Statements) -> "PayoutStatements":
        begun = f"month in ({months_of(sites.period)} and (first_day <= as_of()::date or is_closed))"
        hidden = "close_no, closed_by" if sites.with_shares else f"close_no, closed_by, {_SHARES}"
        sites.connection.execute(f"""
            create or replace temp table customer_payouts as select *, {_STATE} as state from payouts where {begun};
            create or replace temp table customer_payout_lines as
            select * exclude ({hidden}) from payout_lines
            left join (
                select rip, resource_id, arg_max(resource_name, month) as resource_name from enrollment_status
                group by all
            ) using (rip, resource_id)
            where {begun}""")
        return cls(sites)

    def customers(self) -> list[Row]:
        query = """
            select rip, customer_id as id, count(unknown_because) = 0 as is_complete,
                not bool_and(is_closed) as is_so_far
            from customer_payouts group by all order by all"""
        return rows(self.sites.connection, query)

    def write_workbook(self, rip: str, customer_id: str, path: Path) -> None:
        about = f"""
            select {literal(customer_id)} as customer_id, {literal(self.sites.names.get(rip, rip))} as aggregator,
                as_of() as as_of, * from ({self._payouts(rip, customer_id)})"""
        write_workbook(self.sites.connection, {"Statement": about, "Sites": self._lines(rip, customer_id)}, path)

    def page(self, rip: str, customer_id: str) -> bytes:
        connection = self.sites.connection
        payouts = rows(connection, self._payouts(rip, customer_id))
        lines = rows(connection, self._lines(rip, customer_id))
        # A site that changed hands shows only the calls of the months in which it was this customer's.
        own = {(line["resource_id"], line["month"]) for line in lines if line["month"] == line["for_month"]}
        site_names = {line["resource_id"]: line["resource_name"] or line["resource_id"] for line in lines}
        calls = [
            call | {"site_name": name}
            for resource_id, name in site_names.items()
            for call in self.sites.calls(rip, resource_id)
            if (resource_id, call["starts_at"][:7]) in own
        ]
        [as_of] = column(connection, readable(connection, "select as_of() as as_of"))
        return render(
            "payout.html",
            aggregator=self.sites.names.get(rip, rip),
            customer_id=customer_id,
            period=self.sites.period,
            payouts=payouts,
            lines=lines,
            site_names=site_names,
            calls=calls,
            with_shares=self.sites.with_shares,
            as_of=as_of,
        )

    def _payouts(self, rip: str, customer_id: str) -> str:
        return f"{_own('customer_payouts', rip, customer_id)} order by month"

    def _lines(self, rip: str, customer_id: str) -> str:
        return f"{_own('customer_payout_lines', rip, customer_id)} order by month, for_month, resource_id"


def _own(table: str, rip: str, customer_id: str) -> str:
    chosen = f"rip = {literal(rip)} and customer_id = {literal(customer_id)}"
    return f"select * exclude (rip, customer_id) from {table} where {chosen}"
