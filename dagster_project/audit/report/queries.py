"""What the site shows. `{mine}` keeps one RIP's rows, so every query on customers' data has it.

`{findings}` are those that the RIP may see, and `{sites}` its enrollments whose figures it may see.
"""

from dagster_project.audit.raised_tests import RAISED, factor_hours
from dagster_project.publishing.workbooks import POSITIONS

FACTOR_HOURS = factor_hours("{mine}")
_MEMBERS = "(select resource_id, aggregation_id as shard from acl where {mine})"
_BUCKET = "(hash(resource_id) % 64)"
_CALLS = f"(select event_id, resource_id, concat(event_id, ' ', {_BUCKET}) as shard from calls where {{mine}})"
PERFORMANCE = f"""event_id, hour, applicable_acl_kw, net_kw, generator_kw, reduction_kw, declared_kw, raw_factor,
    adjusted_factor, is_counted, source, {RAISED}"""

# From a month's tables, and `held`.
# Members may have different factors. Weighted like this, ICAP x accreditation x factor is the offer's UCAP.
OFFERS = """
    with applied as (
        select aggregation_id,
            if(count(accreditation_factor) = count(*),
                coalesce(weighted_avg(accreditation_factor, nullif(icap_kw, 0)), avg(accreditation_factor)), null)
                as accreditation_factor,
            case when count(factor) < count(*) then null when min(factor) = max(factor) then min(factor)
                when count(icap_kw * accreditation_factor) = count(*)
                    then weighted_avg(factor, nullif(icap_kw * accreditation_factor, 0)) end as factor,
            list_sort(list(distinct if(is_factor_posted, 'posted ', '') || factor_basis)) as factor_basis
        from resource_ucap group by aggregation_id)
    select month, aggregation_id, rip, zone, resources, declared_kw, icap_kw, accreditation_factor, applied.factor,
        ucap_kw, if(aggregation_id in (from held), null, offer_mw) as offer_mw,
        aggregation_id in (from held) as is_held, strike_price_usd_per_mwh,
        array_to_string(factor_basis, ', ') as factor_basis,
        own.factor as aggregation_factor, posted_factor is not null as is_factor_posted
    from aggregation_ucap join applied using (aggregation_id)
    join aggregation_factors as own using (month, aggregation_id) where {mine} order by aggregation_id"""
MEMBERS = {
    "members": """
        select acl.aggregation_id as shard, resource_id, status, acl_basis, acl_kw, incremental_kw, shutdown_kw,
            net_acl_kw, acl.declared_kw, loss_factor, icap_kw, accreditation_factor, factor, factor_basis,
            is_factor_posted, ucap_kw, reasons, decision, source, loss_factor_source, accreditation_source
        from (from acl where {mine}) as acl left join resource_ucap using (resource_id)""",
    "factor_hours": f"""
        select aggregation_id as shard, hour, event_id, members_required, reduction_kw, declared_kw, adjusted_factor,
            is_counted, remark
        from {FACTOR_HOURS} where aggregation_id in (select aggregation_id from aggregation_ucap where {{mine}})""",
}
HOURS = {
    "acl_hours": f"select * exclude (month) from acl_hours join {_MEMBERS} using (resource_id)",
    "performance_hours": f"""
        select shard, resource_id, {PERFORMANCE}
        from (from performance_hours where {{mine}}) join {_MEMBERS} using (resource_id)""",
}

# From the last run.
OVERVIEW = {
    "calendar": """from calendar where closes_at between as_of() - interval 45 day and as_of() + interval 120 day
        order by closes_at, milestone""",
    "events": """
        select event_id, kind, zones, starts_at, ends_at, response_closes_at from events order by starts_at desc""",
    "statements": "from statements where {mine} order by month desc, rip",
    "rules": """select name, locality, value, unit, rules_in_force.source, is_supplied, about,
            min(month) as first_month, max(month) as last_month
        from rules_in_force join (select name, any_value(unit) as unit, any_value(about) as about from rule_values
            group by name)
            using (name)
        where month in (select month from auction_months) group by all order by name, locality, first_month""",
    "resources": f"""
        select resource_id, arg_max(resource_name, month) as name, arg_max(rip, month) as rip,
            arg_max(zone, month) as zone, arg_max(program, month) as program, max(month) as last_month,
            {_BUCKET} as bucket
        from enrollment_status where {{mine}} group by resource_id order by resource_id""",
}
# A file's name may be another RIP's, so a report for one RIP lists none.
FILES = {
    "files": """
        select 'inputs.' || kind as shard, name, arrived_at, rows_loaded, sha256 from inputs.files
        where {everyone} and status = 'loaded' and replaced_at is null""",
}
FINDINGS = """
    select month, code, severity, subject, observed, "limit", detail, rule, finding_id, waived_by, waiver_reason
    from ({findings})"""
WAIVERS = f"""
    select code, subject, observed, "limit", finding_id, waived_by, waiver_reason,
        min(month) as first_month, max(month) as last_month
    from ({FINDINGS}) where waived_by is not null group by all order by all"""
BY_RESOURCE = {
    "months": f"""
        select {_BUCKET} as shard, resource_id, month, enrolled.aggregation_id, status, acl_kw, enrolled.declared_kw,
            factor, ucap_kw
        from (from enrollment_status where {{mine}}) as enrolled left join resource_ucap using (month, resource_id)""",
    "factors": f"""
        select {_BUCKET} as shard, resource_id, period_no, capability_period, raw_factor, factor, counted_hours
        from resource_factors semi join {{sites}} using (resource_id, period_no)""",
    "payments": f"""
        select {_BUCKET} as shard, resource_id, month, event_id, program, paid_mwh, energy_usd, guarantee_usd
        from energy_payments where {{mine}}""",
    "scores": f"""
        select {_BUCKET} as shard, resource_id, starts_at, event_id, scores.declared_kw, delivered_share, missed_kw,
            factor_period, factor_without, factor_with, miss_usd, remark
        from (from event_scorecards where {{mine}} and outcome != 'not_scored') as scores
        join calls using (event_id, resource_id)""",
}
BY_EVENT = {
    # A site's rank is among every RIP's sites, so it would tell one RIP of the others.
    "scores": "select event_id as shard, * exclude (event_id, delivered_rank) from event_scorecards where {mine}",
    "aggregations": "select event_id as shard, * exclude (event_id) from aggregation_scorecards where {mine}",
    "payments": """
        select event_id as shard, resource_id, rip, program, paid_mwh, energy_usd, guarantee_usd, hours_without_reading,
            hours_without_baseline
        from energy_payments where {mine}""",
    "hours": """
        select event_id as shard, hour, sum(cbl_kw) as cbl_kw, sum(net_kw) as net_kw from energy_reductions
        semi join (from calls where {mine}) using (event_id, resource_id)
        where load_channel = 'net' and has_baseline and has_reading group by all""",
}
BY_CALL = {
    "hours": f"""
        select shard, resource_id, hour, cbl_kw, generator_cbl_kw, weather_factor, net_kw, generator_kw,
            reductions.reduction_kw, day_ahead_kw, paid_mwh, price_usd_per_mwh, energy_usd,
            strike_usd_per_mwh, below_strike_usd,
            source, price_source
        from energy_reductions as reductions join energy_payment_hours using (event_id, resource_id, hour)
        join {_CALLS} using (event_id, resource_id)""",
    "performed": f"""
        select shard, resource_id, hour, applicable_acl_kw, net_kw, generator_kw, own_reduction_kw, reduction_kw,
            declared_kw, adjusted_factor, is_counted, source
        from performance_hours join {_CALLS} using (event_id, resource_id)""",
    "days": f"""select shard, resource_id, channel, days_before, day, mean_kw, reason
        from cbl_days join {_CALLS} using (event_id, resource_id)""",
    "readings": f"""select shard, resource_id, channel, hour, kw, meter_source
        from cbl_hours join {_CALLS} using (event_id, resource_id)""",
}
BY_STATEMENT = {
    "lines": "select concat(month, ' ', rip) as shard, * exclude (month, rip) from statement_lines where {mine}",
    "shortfalls": "select concat(month, ' ', rip) as shard, * exclude (month, rip) from shortfalls where {mine}",
    "sanctions": """
        select concat(month, ' ', rip) as shard, * exclude (month, rip) from sanction_exposure where {mine}""",
}
BY_RIP = {
    title.lower(): f"select rip as shard, * exclude (rip) from ({query}) where {{mine}}"
    for title, query in POSITIONS.sheets.items()
}
# By month. A report for one RIP has none of this.
MARKET = {
    name: f"select month as shard, * exclude (month) from ({query}) where month in (select month from market_months)"
    for name, query in {
        "results": """
            select results.*, parent, zero_crossing_mw, reference_usd_per_kw_month, max_usd_per_kw_month, source
            from spot_results as results join demand_curves using (month, locality)""",
        "supply": "from supply_curves",
        "prices": "from clearing_prices",
        "awards": "from auction_awards",
        "bids": "from auction_purchases",
        "bills": "from market_bills",
        "lines": "from market_bill_lines",
        "positions": "from lse_positions",
        "ratings": """
            select positions.*, capability_mw, mean_output_mw, capability_source,
                nullif(adjusted_host_load_mw, 0) as adjusted_host_load_mw
            from supplier_positions as positions join supplier_ratings using (month, supplier_id)""",
        "windows": "select month, eford_windows.* from eford_windows join market_months using (period_no)",
    }.items()
}
