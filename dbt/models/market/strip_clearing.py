"""The capability period auction, cleared by dagster_project.market."""

from dagster_project.market.clearing import forward_table


def model(dbt, session):
    bids = dbt.ref("checked_bids").filter("auction = 'strip'")
    return forward_table(dbt.ref("strip_offers"), bids, dbt.ref("demand_curves"))
