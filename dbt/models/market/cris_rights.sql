with recursive requests as (
    select
        asked.capability_period,
        asked.supplier_id,
        asked.mw,
        asked.minimum_mw,
        asked.mw * least(asked.years, rules.cris_max_years) as weight,
        rules.cris_conversion_mw,
        asked.source
    from {{ given('cris_requests', 'capability_period, supplier_id') }} as asked
    inner join {{ ref('market_months') }} as months
        on asked.capability_period = months.capability_period and months.month = months.first_month
    inner join {{ ref('market_rules') }} as rules on months.month = rules.month
),

-- Each round drops the requests that the one before left under their minimum, until a round drops none.
rounds as (
    select *, 0 as round_no, null::double as allocated_mw, true as goes_on from requests
    union all
    select
        * exclude (round_no, allocated_mw, goes_on, share_mw),
        round_no + 1 as round_no,
        share_mw as allocated_mw,
        bool_or({{ exact('share_mw - minimum_mw') }} < 0) over (partition by capability_period) as goes_on
    from (
        select
            *,
            if(
                {{ exact('sum(mw) over (partition by capability_period) - cris_conversion_mw') }} <= 0,
                mw,
                least(cris_conversion_mw * weight / sum(weight) over (partition by capability_period), mw)
            ) as share_mw
        from rounds
        where goes_on and coalesce({{ exact('allocated_mw - minimum_mw') }} >= 0, true)
    )
)

select
    capability_period,
    supplier_id,
    mw as requested_mw,
    minimum_mw,
    weight,
    round_no as last_round,
    if(goes_on, 0, allocated_mw) as granted_mw,
    source
from rounds
qualify row_number() over (partition by capability_period, supplier_id order by round_no desc) = 1
order by capability_period, supplier_id
