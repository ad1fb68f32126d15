"""NYISO's invoices against our statements, as the last run compared them."""

from dagster_project.warehouse.sql import Connection, rows

DIFFERENCES = "from invoice_differences where outcome != 'agrees'"
_TOTALS = """
    select rip, count(distinct month) as months, count(*) as lines,
        count(*) filter (where outcome not in ('agrees', 'unknown')) as differing,
        count(*) filter (where outcome = 'unknown') as unknown,
        coalesce(sum(dispute_usd), 0) as dispute_usd,
        coalesce(sum(difference_usd) filter (where difference_usd > 0), 0) as surplus_usd
    from invoice_differences group by rip order by rip"""
# All that stands behind a line that was invoiced as one sum; of any other line, only the parts that differ.
DETAILS = f"""
    from invoice_details semi join ({DIFFERENCES}) using (month, rip, line)
    where difference_usd is distinct from 0 order by month, rip, line, subject, event_id, ours_usd"""


def totals(connection: Connection) -> list[str]:
    """A sentence or three for each RIP that has invoices."""
    said = []
    for total in rows(connection, _TOTALS):
        months = f"{total['months']} invoiced month" + "s" * (total["months"] > 1)
        text = f"{total['rip']}: {total['differing']} of {total['lines']} lines differ in {months}."
        if total["dispute_usd"]:
            text += f" To dispute{' so far' * bool(total['unknown'])}: ${total['dispute_usd']:,.2f}."
        if total["surplus_usd"]:
            text += f" In your favor: ${total['surplus_usd']:,.2f}."
        if total["unknown"]:
            text += f" {total['unknown']} cannot be compared yet."
        said.append(text)
    return said
