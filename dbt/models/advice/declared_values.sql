with statuses as not materialized (
    select
        candidates.* exclude (is_acl_known),
        judged.status,
        if(judged.is_acl_known, judged.acl_kw, null) as known_acl_kw
    from {{ ref('enrollment_candidates') }} as candidates
    inner join {{ ref('enrollment_status') }} as judged using (month, resource_id)
),

incremental_history as (
    select
        this.month,
        this.resource_id,
        this.incremental_kw,
        this.known_acl_kw,
        this.incremental_raise_fraction,
        {{ enrollment_history() }}
    from (
        select * from statuses
        left join {{ ref('rules') }} using (month)
        where incremental_kw > 0
    ) as this
    left join statuses as past on this.resource_id = past.resource_id and this.month > past.month
    group by this.month, this.resource_id, this.incremental_kw, this.known_acl_kw, this.incremental_raise_fraction
),

ceilings as (
    select month, resource_id, {{ raise_ceiling_kw() }} as ceiling_kw from incremental_history
    where {{ may_not_raise() }}
),

-- `ucap advise` sets the variables, so that only its month is computed.
enrolled as (
    select
        month,
        resource_id,
        scrs.rip,
        scrs.zone,
        scrs.aggregation_id,
        scrs.status,
        scrs.response_type,
        scrs.declared_kw,
        scrs.subscribed_generation_kw,
        scrs.generator_nameplate_kw,
        scrs.acl_basis = 'provisional' or scrs.incremental_kw > 0 as needs_verification,
        if(scrs.is_acl_known, coalesce(responders.lowered_acl_kw, scrs.net_acl_kw), null) as net_acl_kw,
        ceilings.ceiling_kw
    from {{ ref('enrollment_status') }} as scrs
    left join {{ ref('responders') }} as responders using (month, resource_id)
    left join ceilings using (month, resource_id)
    where scrs.program = 'SCR' and month = coalesce(getvariable('advised_month')::varchar, month)
),

-- A site that is turned down covers nobody, unless a lower value may be all that it needs.
in_play as (
    select * from enrolled
    where
        status in ('accepted', 'pending')
        or (
            status = 'rejected'
            and declared_kw > least(net_acl_kw, ceiling_kw, if(response_type = 'G', generator_nameplate_kw, null))
        )
),

advice as (
    {{ advised_values('in_play', 'sites.ceiling_kw') }}
),

-- Unknown if any of the zone's UCAP is.
zone_terms as (
    select
        ucap.month,
        ucap.rip,
        ucap.zone,
        {{ whole_sum('ucap.ucap_kw') }} / nullif(sum(ucap.declared_kw * ucap.factor), 0) as ucap_per_kw,
        coalesce(getvariable('stated_price')::double, any_value(prices.usual_usd_per_kw_month)) as usd_per_kw_month
    from {{ ref('resource_ucap') }} as ucap
    left join {{ ref('month_prices') }} as prices on ucap.month = prices.month and ucap.locality = prices.locality
    group by ucap.month, ucap.rip, ucap.zone
)

select
    month,
    resource_id,
    rip,
    zone,
    enrolled.aggregation_id,
    enrolled.declared_kw,
    advice.advised_kw,
    advice.advised_kw - enrolled.declared_kw as change_kw,
    case
        when advice.advised_kw is null then null
        when enrolled.response_type = 'C' then 0
        when enrolled.response_type = 'G' then advice.advised_kw
        when change_kw = 0 then enrolled.subscribed_generation_kw
        else least(
                {{ whole_kw('advice.advised_kw * enrolled.subscribed_generation_kw / enrolled.declared_kw') }},
                enrolled.generator_nameplate_kw
            )
    end as advised_generation_kw,
    advice.sustained_kw,
    advice.limit_kw,
    advice.past_calls,
    array_to_string({{ reasons([
        ("advice.reason is not null", "advice.reason"),
        ("enrolled.status != 'accepted'", "'Its enrollment is ', enrolled.status, ': ucap status says why'"),
        ("advice.unknown_calls > 0", "'Calls left out for want of a true reading or an ACL: ', advice.unknown_calls"),
        ("change_kw > 0 and enrolled.needs_verification", "'Its ACL is subject to verification'"),
    ]) }}, '. ') as note,
    if(advice.zone_gain_kw = 0, 0, advice.zone_gain_kw * zone_terms.ucap_per_kw) as zone_gain_ucap_kw,
    {{ usd('zone_gain_ucap_kw * zone_terms.usd_per_kw_month') }} as zone_gain_usd,
    advice.zone_chance_today,
    advice.zone_chance_advised
from enrolled
left join advice using (month, resource_id)
left join zone_terms using (month, rip, zone)
