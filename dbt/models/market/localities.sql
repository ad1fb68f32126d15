with sized as (
    select
        months.period_no,
        months.first_month,
        listed.* exclude (zones),
        coalesce(listed.zones, (select list(zone order by zone) from {{ ref('zones') }})) as zones,
        row_number() over (
            partition by months.period_no order by len(listed.zones) nulls last, listed.locality
        ) as size_rank
    from {{ given('localities', 'capability_period, locality') }} as listed
    inner join {{ ref('market_months') }} as months
        on listed.capability_period = months.capability_period and months.month = months.first_month
),

related as (
    select
        this.period_no,
        this.locality,
        arg_min(other.locality, other.size_rank) filter (
            where other.size_rank > this.size_rank and list_has_all(other.zones, this.zones)
        ) as parent,
        list(other.locality order by other.size_rank) filter (
            where other.size_rank <= this.size_rank and list_has_all(this.zones, other.zones)
        ) as inner_localities,
        min(other.locality) filter (
            where list_has_any(this.zones, other.zones)
            and not list_has_all(this.zones, other.zones)
            and not list_has_all(other.zones, this.zones)
        ) as overlaps_with
    from sized as this
    inner join sized as other on this.period_no = other.period_no
    group by all
)

select
    sized.* exclude (submitted_at, sheet, line, file_no, file_name, file_sha256, arrived_at, replaced_at),
    related.parent,
    related.inner_localities,
    related.overlaps_with
from sized
inner join related using (period_no, locality)
order by sized.period_no asc, sized.size_rank desc
