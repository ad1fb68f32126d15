{#- Adds net_kw, load_kw, generator_kw, has_net_meter and meter_source to each row of `needs`; null where nothing was read.

    `needs` has resource_id, account_number, has_generator, hour and cutoff. A reading belongs to a row if it
    names the resource, or the account on the enrollment in force. Net load is not floored here. With the source comes
    late_file_no: a file with another value for the hour, which missed the cutoff; and is_estimated. -#}
{% macro with_readings(needs, with_source=true) -%}
    {%- set channels = ['net', 'load', 'generator'] -%}
    with numbered as materialized (
        select *, row_number() over () as need_no from {{ needs }}
    ),

    matched as materialized (
        select
            numbered.need_no,
            narrowed.channel,
            narrowed.kw,
            {{ is_visible('narrowed', 'numbered.cutoff') }} as is_in_time,
            {% if with_source -%}
            narrowed.file_no,
            if(narrowed.kw is null, null, {{ cite_hour('narrowed') }}) as source,
            narrowed.is_estimated is true as is_estimated,
            {% endif -%}
            {{ recency('narrowed') }} as recency
        from ({{ meter_rows_in('numbered', 'numbered') }}) as narrowed
        inner join numbered on {{ is_reading_of('narrowed', 'numbered') }} and narrowed.hour = numbered.hour
        where is_in_time{% if with_source %} or {{ is_visible('narrowed') }}{% endif %}
    ),

    -- Most hours have one reading, which is taken as it is. Only the others need the search for each channel's latest.
    searched as materialized (
        select need_no from matched
        group by need_no
        having count(*) > 1{% if with_source %} or not bool_and(is_in_time){% endif %}
    ),

    latest as (
        select
            {% for channel in channels -%}
            {% for name in ['kw'] + ['source', 'is_estimated'] * with_source -%}
            arg_max_null({{ name }}, recency) filter (where channel = '{{ channel }}' and is_in_time)
                as {{ channel }}_{{ name }},
            {% endfor -%}
            {% endfor -%}
            {% if with_source -%}
            arg_max({'file_no': file_no, 'channel': channel, 'kw': kw}, recency) filter (where not is_in_time) as late,
            {% endif -%}
            need_no
        from matched
        semi join searched using (need_no)
        group by need_no
    ),

    by_channel as (
        select
            {% for channel in channels -%}
            if(channel = '{{ channel }}', kw, null) as {{ channel }}_kw,
            {% endfor -%}
            {% if with_source %}source as meter_source, null as late_file_no, is_estimated,{% endif %}
            need_no
        from matched
        anti join searched using (need_no)
        union all
        select
            {{ channels | join('_kw, ') }}_kw,
            {% if with_source -%}
            nullif(concat_ws('; ', {{ channels | join('_source, ') }}_source), '') as meter_source,
            if(
                latest.late.kw is distinct from case latest.late.channel
                    {%- for channel in channels %} when '{{ channel }}' then {{ channel }}_kw{% endfor %} end,
                latest.late.file_no,
                null
            ) as late_file_no,
            {{ channels | join('_is_estimated or ') }}_is_estimated as is_estimated,
            {% endif -%}
            need_no
        from latest
    )

    select
        numbered.* exclude (need_no),
        coalesce(
            by_channel.net_kw,
            by_channel.load_kw - by_channel.generator_kw,
            if(numbered.has_generator, null, by_channel.load_kw)
        ) as net_kw,
        by_channel.load_kw,
        by_channel.generator_kw,
        {% if with_source -%}
        by_channel.meter_source,
        by_channel.late_file_no,
        by_channel.is_estimated is true as is_estimated,
        {% endif -%}
        by_channel.net_kw is not null as has_net_meter
    from numbered
    left join by_channel on numbered.need_no = by_channel.need_no
{%- endmacro %}


{#- Every reading of the hours in `hours` that is not set aside, once for each of `sites` whose resource or account it
    names. No stored reading names both. -#}
{% macro meter_rows_in(hours, sites) -%}
    {#- Through a list, so that the planner takes the hours for few, and skips the other row groups before it joins. -#}
    with picked as (
        select * from {{ source('inbox', 'meter') }}
        where hour in (select unnest(list(distinct hour)) from {{ hours }} where hour < as_of())
    ),

    names as (
        select resource_id, account_number, unnest([resource_id, account_number]) as name, unnest([false, true]) as is_account
        from (select distinct resource_id, account_number from {{ sites }})
    )

    select names.resource_id, names.account_number, readings.* exclude (resource_id, account_number)
    from ({{ staged('picked', with_source=false, by_hour=true) }}) as readings
    inner join names
        on coalesce(readings.resource_id, readings.account_number) = names.name
        and (readings.resource_id is null) = names.is_account
    where not {{ is_set_aside('readings') }}
{%- endmacro %}


{#- With the two rule values as columns. -#}
{% macro is_in_scale(kw, known_kw) -%}
    {{ exact(kw ~ ' / ' ~ known_kw) }} <= meter_max_ratio and {{ exact(known_kw ~ ' / ' ~ kw) }} <= meter_min_divisor
{%- endmacro %}


{#- Whether a meter row is of a file and site whose scale is in doubt. -#}
{% macro is_set_aside(row) -%}
    exists (
        select 1 from (
            select file_no, coalesce(resource_id, account_number) as name, unnest(channels) as channel
            from {{ ref('doubtful_readings') }}
            where not is_confirmed
        ) as doubted
        where
            doubted.file_no = {{ row }}.file_no
            and doubted.name = coalesce({{ row }}.resource_id, {{ row }}.account_number)
            and doubted.channel = {{ row }}.channel
    )
{%- endmacro %}


{% macro is_reading_of(reading, site) -%}
    {{ reading }}.resource_id = {{ site }}.resource_id
    and {{ reading }}.account_number is not distinct from {{ site }}.account_number
{%- endmacro %}


{% macro cite_hour(row) -%}
    {{ cite(row ~ '.file_name', row ~ '.file_sha256', row ~ '.sheet', row ~ '.line', row ~ '.last_line') }}
{%- endmacro %}


{#- The adjustments for the rows of `needs` that have any: `key`, hour, reduction_kw, dsasp_baseline_kw. -#}
{% macro adjustments_for(needs, key) -%}
    with matched as (
        {% for name in ['resource_id', 'account_number'] -%}
        select
            {% for column in key %}needs.{{ column }}, {% endfor %}
            given.* exclude (resource_id, account_number)
        from {{ needs }} as needs
        inner join {{ ref('stg_adjustments') }} as given on needs.{{ name }} = given.{{ name }} and needs.hour = given.hour
        where {{ is_visible('given', 'needs.cutoff') }}
        {{ 'union all' if not loop.last }}
        {% endfor %}
    ),

    latest as (
        select * from matched
        qualify {{ is_latest('matched', (key + ['hour', 'program', 'utility_program']) | join(', ')) }}
    )

    select
        {{ key | join(', ') }},
        hour,
        max(kw) filter (where program in ('TO', 'DADRP')) as reduction_kw,
        max(kw) filter (where program = 'DSASP') as dsasp_baseline_kw,
        string_agg(source, '; ' order by program, utility_program) as adjustment_source
    from latest
    group by all
{%- endmacro %}
