with limits as (
    select meter_max_ratio, meter_min_divisor from {{ ref('rules') }} where month = {{ month_of('as_of()') }}
),

enrolled as (
    {{ latest(ref('stg_enrollments'), 'resource_id, effective_month') }}
),

accounts as (
    select account_number, min(resource_id) as owner_id from enrolled group by account_number
),

days as (
    {{ staged(source('inbox', 'meter_days'), with_source=false, by_hour=true) }}
),

by_file as (
    select
        file_no,
        file_name,
        file_sha256,
        arrived_at,
        resource_id,
        account_number,
        channel,
        min(day) as first_day,
        max(day) as last_day,
        bool_or(replaced_at is null) as is_current,
        median(nullif(abs(highest_kw), 0)) as usual_peak_kw
    from days
    where channel != 'generator'
    group by all
),

named as (
    select
        by_file.*,
        coalesce(by_file.resource_id, accounts.owner_id, 'account ' || by_file.account_number) as site,
        {{ month_of('by_file.last_day') }} as last_month
    from by_file
    left join accounts on by_file.account_number = accounts.account_number
),

-- A computed ACL rests on these very readings, and the earlier median stands for it.
with_acl as (
    select
        named.*,
        coalesce(nullif(enrolled.acl_kw, 0), nullif(enrolled.provisional_acl_kw, 0)) as acl_kw
    from named
    asof left join enrolled on named.site = enrolled.resource_id and named.last_month >= enrolled.effective_month
),

-- The hours are read only of a site whose daily peaks are a fifth of the way to a limit.
suspects as materialized (
    select
        with_acl.*,
        limits.*,
        files.source_id
    from with_acl
    cross join limits
    inner join {{ source('store', 'files') }} as files on with_acl.file_no = files.file_no
    window whole as (partition by site)
    qualify
        5 * max(usual_peak_kw) over whole > meter_max_ratio * min(least(usual_peak_kw, acl_kw)) over whole
        or 5 * max(acl_kw) over whole > meter_min_divisor * min(usual_peak_kw) over whole
        or bool_or(usual_peak_kw is null) over whole
),

medians as (
    select
        suspects.file_no,
        suspects.resource_id,
        suspects.account_number,
        suspects.channel,
        median(abs(readings.kw)) as median_kw
    from {{ source('inbox', 'meter') }} as readings
    inner join suspects
        on readings.source_id = suspects.source_id
            and coalesce(readings.resource_id, readings.account_number)
            = coalesce(suspects.resource_id, suspects.account_number)
            and readings.channel = suspects.channel
    where readings.kw != 0 and readings.hour not in (select paid.hour from {{ ref('paid_hours') }} as paid)
    group by all
    having count(*) > 1
),

-- Files that came together are in the order of their readings.
levels as (
    select
        suspects.*,
        medians.median_kw,
        dense_rank() over (partition by site order by arrived_at, first_day, suspects.file_no) as turn,
        coalesce({{ is_in_scale('median_kw', 'acl_kw') }}, true) as fits_acl,
        {{ finding_id("'readings_out_of_scale'", 'site', 'null', 'null', 'file_name', 'file_sha256') }} as finding_id
    from suspects
    inner join medians
        on suspects.file_no = medians.file_no
            and suspects.resource_id is not distinct from medians.resource_id
            and suspects.account_number is not distinct from medians.account_number
            and suspects.channel = medians.channel
),

-- A withdrawn file says nothing of the site. Nor does a replaced version with which two or more files in use disagree.
witnesses as (
    select
        *,
        fits_acl and bool_or(is_current) over (partition by site, file_name) and (
            count(distinct file_name) filter (where is_current) over whole < 2
            or (
                median_kw <= meter_max_ratio * max(median_kw) filter (where is_current) over whole
                and median_kw * meter_max_ratio >= min(median_kw) filter (where is_current) over whole
            )
        ) as is_witness
    from levels
    window whole as (partition by site)
),

-- Measured by the site's first file, so that a run of wrong files does not become the norm.
trusted as (
    select
        *,
        arg_min(median_kw, (turn, -median_kw)) filter (where is_witness) over (partition by site) as first_kw,
        if(is_witness and {{ is_in_scale('median_kw', 'first_kw') }}, median_kw, null) as trusted_kw
    from witnesses
),

compared as (
    select
        *,
        coalesce(
            {% for key in ['site, channel', 'site'] %}
                median(trusted_kw) over (
                    partition by {{ key }} order by turn range between unbounded preceding and 1 preceding
                ){{ ',' if not loop.last }}
            {% endfor %}
        ) as earlier_kw,
        if(fits_acl, earlier_kw, acl_kw) as known_kw,
        {{ is_waived('finding_id') }} as is_confirmed
    from trusted
),

-- Once a level is confirmed, the site's other files at that level need no confirming.
doubted as (
    select
        file_no,
        file_name,
        site,
        resource_id,
        account_number,
        finding_id,
        is_confirmed,
        list(channel order by channel) as channels,
        bool_or(is_current) as is_current,
        arg_max(median_kw, channel) as median_kw,
        arg_max(known_kw, channel) as known_kw,
        arg_max(if(fits_acl, 'the median of its earlier files', 'its ACL'), channel) as known_as
    from compared
    where
        not ({{ is_in_scale('median_kw', 'known_kw') }})
        and (
            is_confirmed or not exists (
                select 1 from (select site, median_kw as confirmed_kw from compared where is_confirmed) as confirmed
                where
                    confirmed.site = compared.site
                    and {{ is_in_scale('compared.median_kw', 'confirmed.confirmed_kw') }}
            )
        )
    group by all
)

select
    * exclude (known_as),
    concat(
        'the readings of ', site, ' have a median of ', {{ shown('median_kw') }}, ' kW, and ', known_as, ' is ',
        {{ shown('known_kw') }}, ' kW. ',
        if(
            median_kw > known_kw,
            'They may be in W or Wh, a running total, multiplied twice, or another site''s',
            'They may be in MW or MWh, lack the meter''s multiplier, or be another site''s'
        )
    ) as cause
from doubted
order by file_no, site
