-- No auction is cleared in a month whose localities do not nest, and no spot auction if one of its curves is unknown.
with curves as (
    select
        months.month,
        required.locality,
        required.parent,
        required.ucap_mw as requirement_mw,
        required.zero_crossing_mw,
        {% for name in ['reference', 'max'] %}
            {{ curve_price(name, 'localities', 'plant', 'required.eford') }} as {{ name }}_usd_per_kw_month,
        {% endfor %}
        required.is_nested,
        required.source
    from {{ ref('market_months') }} as months
    inner join {{ ref('locality_requirements') }} as required on months.period_no = required.period_no
    inner join {{ ref('localities') }} as localities
        on required.period_no = localities.period_no and required.locality = localities.locality
    inner join {{ ref('peaking_plants') }} as plant on months.month = plant.month and required.locality = plant.locality
)

select
    * exclude (is_nested),
    bool_and(is_nested) over (partition by month) as do_all_nest,
    bool_and(requirement_mw + max_usd_per_kw_month is not null) over (partition by month) as are_all_known
from curves
order by month, locality
