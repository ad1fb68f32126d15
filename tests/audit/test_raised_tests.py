"""The remark on a first test that was raised."""

from dagster_project.audit.raised_tests import RAISED, factor_hours
from dagster_project.warehouse.sql import column, connect

TABLES = """
    create table performance_hours as from (values
        ('raised', 'ours', 'T', 1, 250.5, 700), ('kept', 'ours', 'T', 1, 700, 700), ('new', 'ours', 'T', 1, 0, 700),
        ('moved', 'theirs', 'T', 1, 0, 700), ('raised', 'ours', 'E', 2, 700, 700)
    ) as _(resource_id, rip, event_id, hour, own_reduction_kw, reduction_kw);
    create table resource_ucap as
        select distinct resource_id, 'A' as aggregation_id,
            if(resource_id = 'new', 'rip', 'aggregation') as factor_basis
        from performance_hours;
    create table aggregation_factor_hours as
        select distinct 'A' as aggregation_id, event_id, hour from performance_hours
"""


def test_only_a_raised_hour_has_the_remark():
    query = f"select {RAISED} from performance_hours where resource_id in ('raised', 'kept') order by hour, resource_id"
    remark = "First test, raised from 250.5 kW to its best event hour of the period"
    assert column(connect().execute(TABLES), query) == [None, remark, None]


def test_an_aggregations_hour_counts_the_raised_tests_that_it_sums_and_the_reader_may_see():
    for whose, count in (("true", 2), ("rip = 'ours'", 1)):
        remarks = column(connect().execute(TABLES), f"select remark from {factor_hours(whose)} order by hour")
        assert remarks == [f"First tests that are raised to their best event hour: {count}", None]
