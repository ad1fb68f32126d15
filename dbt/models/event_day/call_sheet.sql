with called as (
    select * from {{ ref('site_calls') }}
    where state in ('called', 'advised')
),

expected as (
    {{ with_expected_kw('called') }}
),

contacts as (
    select
        resource_id,
        string_agg(distinct concat_ws(' ', name, phone), '; ' order by concat_ws(' ', name, phone)) as contact,
        count(phone) > 0 as has_phone,
        count(address) > 0 as has_address
    from {{ ref('site_contacts') }}
    group by resource_id
),

refused_outages as (
    select distinct resource_id from {{ ref('refused_rows') }}
    where kind = 'outages'
)

select
    expected.event_id,
    expected.resource_id,
    expected.resource_name,
    expected.target_kw,
    expected.expected_kw,
    expected.last_delivered_kw,
    -- A site of which nothing is known may give nothing.
    row_number() over (
        partition by expected.event_id
        order by
            expected.mandatory_from is null,
            {{ exact('expected.declared_kw - coalesce(expected.expected_kw, 0)') }} desc nulls first,
            expected.calls_without_readings desc,
            expected.declared_kw desc,
            expected.resource_id
    ) as call_order,
    contacts.contact,
    nullif(concat_ws(
        '; ',
        case
            when expected.calls_without_readings = 1 then 'readings of 1 earlier call'
            when expected.calls_without_readings > 1
                then concat('readings of ', expected.calls_without_readings, ' earlier calls')
        end,
        if(expected.lacks_acl, 'ACL', null),
        if(expected.multiplier is null, 'performance factor', null),
        if(refused_outages.resource_id is not null, 'an outages row that was refused', null),
        case
            when contacts.resource_id is null then 'contact'
            when not contacts.has_phone and not contacts.has_address then 'phone and address'
            when not contacts.has_phone then 'phone'
            when not contacts.has_address then 'address for messages'
        end
    ), '') as missing_data,
    expected.declared_kw,
    expected.multiplier,
    expected.expected_from,
    expected.available_kw,
    expected.last_event_id,
    expected.last_declared_kw,
    expected.rip,
    expected.aggregation_id,
    expected.zone,
    expected.sub_load_pocket,
    expected.program,
    expected.response_type,
    expected.state,
    expected.starts_at,
    expected.ends_at,
    expected.mandatory_from,
    expected.mandatory_until
from expected
left join contacts on expected.resource_id = contacts.resource_id
left join refused_outages on expected.resource_id = refused_outages.resource_id
order by expected.event_id, call_order
