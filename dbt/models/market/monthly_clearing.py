"""The monthly auctions, cleared by dagster_project.market."""

from dagster_project.market.clearing import forward_table


def model(dbt, session):
    bids = dbt.ref("checked_bids").filter("auction = 'monthly'")
    return forward_table(dbt.ref("monthly_offers"), bids, dbt.ref("demand_curves"))
