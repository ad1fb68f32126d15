"""The spot auctions, cleared by dagster_project.market."""

from dagster_project.market.clearing import spot_table


def model(dbt, session):
    return spot_table(dbt.ref("spot_offers"), dbt.ref("supplier_positions"), dbt.ref("demand_curves"))
