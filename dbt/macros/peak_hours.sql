{#- The peak hours of one scope: those that NYISO posted for a zone, or else the computed ones. -#}
{% macro chosen_peak_hours(scope) -%}
    with posted_rows as (
        {{ latest(ref('stg_peak_hours'), 'zone, hour, scope') }}
    ),

    posted as (
        select
            {{ 'months.capability_period' if scope == 'period' else 'months.month' }} as span,
            months.period_no,
            posted_rows.zone,
            posted_rows.hour,
            nyca_load.nyca_rank,
            nyca_load.nyca_load_mw,
            'posted' as basis,
            posted_rows.source
        from posted_rows
        inner join {{ ref('months') }} as months on months.month = {{ month_of('posted_rows.hour') }}
        left join {{ ref('nyca_load') }} as nyca_load on posted_rows.hour = nyca_load.hour
        where posted_rows.scope = '{{ scope }}' and posted_rows.hour < as_of()
    ),

    computed as (
        select span, period_no, zone, hour, nyca_rank, nyca_load_mw, 'computed' as basis, source
        from {{ ref('peak_hour_candidates') }} as candidates
        anti join posted using (span, zone)
        where candidates.scope = '{{ scope }}' and candidates.left_out_because is null
    )

    select
        span as {{ 'capability_period' if scope == 'period' else 'month' }},
        zone,
        row_number() over (partition by span, zone order by nyca_rank nulls last, hour) as zone_rank,
        nyca_rank,
        hour,
        nyca_load_mw,
        basis,
        source,
        period_no
    from (select * from posted union all select * from computed)
    order by period_no, span, zone, zone_rank
{%- endmacro %}
