with averaged as (
    select
        period_no,
        supplier_id,
        {{ whole_sum('eford') }} / count(*) as eford,
        list_sort(list_distinct(flatten(list(missing_months)))) as missing_months
    from {{ ref('eford_windows') }}
    group by all
)

select
    suppliers.month,
    suppliers.supplier_id,
    coalesce(suppliers.eford, averaged.eford) as eford,
    if(suppliers.eford is null, averaged.missing_months, []) as missing_months
from {{ ref('supplier_months') }} as suppliers
left join averaged using (period_no, supplier_id)
where not suppliers.is_rated_by_output
