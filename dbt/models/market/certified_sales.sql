with claimed as (
    select month, party, supplier_id, 'bilateral' as basis, mw, source
    from {{ given('certifications', 'month, party, supplier_id') }}
    union all
    select month, lse, supplier_id, 'nypa' as basis, ucap_mw, source from {{ ref('nypa_allocations') }}
),

rights as (
    select month, supplier_id, {{ total('granted_mw') }} as rights_mw from {{ ref('import_rights') }}
    group by all
),

-- NYPA's buyers share what the plant is qualified for, so that rounding to 100 kW leaves it no shortfall.
limited as (
    select
        claimed.*,
        suppliers.area,
        suppliers.is_import,
        claimed.mw is null and suppliers.supplier_id is not null and suppliers.qualified_mw is null as is_unknown,
        case
            when suppliers.supplier_id is null then 0
            when suppliers.is_import then coalesce(rights.rights_mw, 0)
            when claimed.basis = 'nypa' then suppliers.qualified_mw
        end as limit_mw,
        sum(claimed.mw) over (
            partition by claimed.month, claimed.supplier_id, suppliers.is_import or claimed.basis = 'nypa'
        ) as all_claims_mw
    from claimed
    left join {{ ref('supplier_ucap') }} as suppliers using (month, supplier_id)
    left join rights using (month, supplier_id)
)

select
    month,
    party,
    supplier_id,
    basis,
    area,
    mw as claimed_mw,
    if(is_unknown, null, coalesce(mw * least(limit_mw / nullif(all_claims_mw, 0), 1), 0)) as certified_mw,
    case
        when area is null then 'it is neither a supplier nor a published aggregation in that month'
        when is_unknown then 'the UCAP of its plant is unknown'
        when mw is null then 'its plant has no UCAP'
        when is_import and {{ exact('mw - certified_mw') }} > 0
            then concat('it holds only ', {{ shown('limit_mw') }}, ' MW of import rights')
    end as cut_because,
    source
from limited
order by month, party, supplier_id, basis
