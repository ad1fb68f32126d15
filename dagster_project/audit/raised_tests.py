"""SQL for the remark on a first test that counts for more than its own readings show."""

# A column of performance_hours.
RAISED = """if(reduction_kw > own_reduction_kw,
    concat('First test, raised from ', round(own_reduction_kw, 3), ' kW to its best event hour of the period'), null)
    as remark"""


def factor_hours(whose: str = "true") -> str:
    """A month's aggregation_factor_hours, with a remark on each that sums a raised test of those members."""
    return f"""(from aggregation_factor_hours left join (
        select aggregation_id, event_id, hour,
            concat('First tests that are raised to their best event hour: ', count(*)) as remark
        from (from performance_hours where reduction_kw > own_reduction_kw and {whose})
        join (select resource_id, aggregation_id from resource_ucap where factor_basis = 'aggregation')
            using (resource_id)
        group by aggregation_id, event_id, hour) using (aggregation_id, event_id, hour))"""
