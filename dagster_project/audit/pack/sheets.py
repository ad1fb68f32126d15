"""The pack's sheets. Each names its columns, so that a column added to a model never joins the pack unseen."""

from dataclasses import dataclass, field


@dataclass(frozen=True)
class Sheet:
    """`query` reads the tables that `narrow_to` makes. `formulas` work a column out again, from the `{named}` cells."""

    about: str
    query: str
    formulas: dict[str, str] = field(default_factory=dict)


_IN_MONTHS = "semi join pack_months using (month, resource_id)"
_IN_PERIODS = "semi join pack_months using (capability_period, resource_id)"
_IN_CALLS = "semi join pack_calls using (event_id, resource_id)"
_IS_OWN = "(resource_id, rip) in (select (resource_id, rip) from pack_enrollments)"

SHEETS = {
    "Enrollment": Sheet(
        "What was enrolled for each month, and whether it was accepted.",
        """select month, resource_id, resource_name, program, status, zone, transmission_owner, account_number,
            voltage_level, response_type, cbl_method, declared_kw, acl_basis, provisional_acl_kw, incremental_kw,
            shutdown_kw, source
        from pack_enrollments order by month""",
    ),
    "UCAP": Sheet(
        "Capacity that may be sold (UCAP) = declared kW x (1 + loss factor) x accreditation x the factor applied.",
        f"""select month, declared_kw, loss_factor, accreditation_factor, factor, ucap_kw, factor_basis,
            is_factor_posted, loss_factor_source
        from resource_ucap {_IN_MONTHS} order by month""",
        {"ucap_kw": "{declared_kw}*(1+{loss_factor})*{accreditation_factor}*{factor}"},
    ),
    "ACL": Sheet(
        "The Average Coincident Load (ACL) is the site's usual load at the peak. A reduction is measured from it.",
        """select month, acl_basis, if(is_acl_known, acl_kw, null) as acl_kw, incremental_kw, shutdown_kw,
            if(is_acl_known, net_acl_kw, null) as net_acl_kw
        from pack_months where program = 'SCR' order by month""",
        {"net_acl_kw": "{acl_kw}+{incremental_kw}-{shutdown_kw}"},
    ),
    "ACL hours": Sheet(
        "The peak hours of a year earlier. A computed ACL is the mean of a month's value_kw where is_used is TRUE.",
        f"""select month, hour, net_kw, reduction_kw as added_back_kw, dsasp_baseline_kw, value_kw, value_rank, is_used,
            meter_source, adjustment_source
        from acl_hours {_IN_MONTHS} order by month, value_rank""",
    ),
    "Verification hours": Sheet(
        "The period's own peak hours, against which a provisional or incremental ACL is checked.",
        f"""select span, hour, net_kw, reduction_kw as added_back_kw, dsasp_baseline_kw, value_kw, verified_acl_kw,
            is_final, meter_source, adjustment_source
        from verification_hours join verified_acl using (capability_period, resource_id) {_IN_PERIODS}
        order by span, value_kw desc, hour""",
    ),
    "Calls": Sheet(
        "The events and tests to which the site was called, and what NYISO owes for the energy of each.",
        """select event_id, calls.kind, calls.starts_at, ends_at, calls.program, called_because, is_required,
            declared_kw, paid_mwh, energy_usd, guarantee_usd, is_final
        from pack_calls as calls join event_schedules using (event_id, schedule_no)
        left join energy_payments using (event_id, resource_id) order by calls.starts_at, event_id""",
    ),
    "Factor hours": Sheet(
        "Each required hour's reduction over the declared kW, at most 1. A better event hour raises a first test.",
        f"""select capability_period, event_id, hour, applicable_acl_kw, net_kw, generator_kw, own_reduction_kw,
            reduction_kw, declared_kw, adjusted_factor, is_counted, source
        from performance_hours {_IN_CALLS} order by hour, event_id""",
        {"adjusted_factor": "MIN({reduction_kw}/{declared_kw},1)"},
    ),
    "Factors": Sheet(
        "The site's own factor: the mean of the counted hours of the like period a year earlier and the one before it.",
        f"""select capability_period, raw_factor, factor, counted_hours
        from resource_factors {_IN_PERIODS} order by period_no""",
    ),
    "CBL days": Sheet(
        "The Customer Baseline Load (CBL) is the load expected without a call. Each day before, and why it was used.",
        f"""select event_id, channel, day, days_before, mean_kw, is_used, reason
        from cbl_days {_IN_CALLS} order by event_id, channel, days_before""",
    ),
    "CBL hours": Sheet(
        "The readings of the days used. An hour's CBL is that hour's mean on those days, times any weather factor.",
        f"""select event_id, channel, days_before, hour, kw, meter_source
        from cbl_hours {_IN_CALLS} where days_before > 0 or slot < 0 order by event_id, channel, slot, days_before""",
    ),
    "Paid hours": Sheet(
        "Energy = the MWh below the CBL x the price. The guarantee is a day's sum of below_strike_usd, if above 0.",
        f"""select event_id, hour, cbl_kw, reported_cbl_kw, weather_factor, generator_cbl_kw, net_kw, generator_kw,
            paid.reduction_kw, day_ahead_kw, paid_mwh, price_usd_per_mwh, energy_usd, strike_usd_per_mwh,
            below_strike_usd, source, price_source
        from energy_payment_hours as paid join energy_reductions using (event_id, resource_id, hour) {_IN_CALLS}
        order by hour, event_id""",
        {"energy_usd": "{paid_mwh}*{price_usd_per_mwh}"},
    ),
    "Payments and charges": Sheet(
        "The site's part of each line of the RIP's statement, before any customer's share. Charges are negative.",
        f"""select month, line, if(line = 'capacity', regexp_extract(about, '^(strip|monthly|spot|bilateral)'), about)
            as about, amount_usd, is_in_total
        from customer_lines where {_IS_OWN} and month in (select month from months semi join pack_enrollments
            using (capability_period))
        order by all""",
    ),
    "Shortfalls": Sheet(
        "How each of the site's own charges was worked out. One that is not final is only exposure.",
        # Why a figure is unknown may name another site.
        """select month, kind, shortfall_kw, spot_usd_per_kw_month, charge_usd, is_final,
            if(shortfall_kw is null, 'Not known yet', working) as working
        from shortfalls where kind not in ('oversold', 'spot_only', 'portfolio')
            and (month, subject, rip) in (select (month, resource_id, rip) from pack_enrollments)
        order by month, kind""",
    ),
    "Readings": Sheet(
        "Every hourly reading on file for the accepted months and the CBL days. The other sheets cite those used.",
        """with days as (
            from pack_days where strftime(day, '%Y-%m') not in (
                select month from pack_enrollments where status != 'accepted'))
        select hour, channel, kw, is_estimated, file, if(is_named, sheet, null) as tab, line as first_line, last_line,
            left(sha256, 12) as sha256, meter.arrived_at, submitted_at, replaced_at
        from stg_meter as meter join pack_files on file_sha256 = sha256
        where resource_id in (select resource_id from pack_enrollments) and hour::date in (select day from days)
            or (hour::date, account_number) in (select (day, account_number) from days)
        order by meter.hour, channel, file_no""",
    ),
}
