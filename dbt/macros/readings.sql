{#- Adds net_kw, load_kw, generator_kw, has_net_meter and meter_source to each row of `needs`; null where nothing was read.

    `needs` has resource_id, account_number, has_generator, hour and cutoff. A reading belongs to a row if it
    names the resource, or the account on the enrollment in force. Net load is not floored here. With the source comes
    late_file_no: a file with another value for the hour, which missed the cutoff; and is_estimated. -#}
{% macro with_readings(needs, with_source=true) -%}
    {%- set channels = ['net', 'load', 'generator'] -%}
    with numbered as materialized (
        select *, row_number() over () as need_no from {{ needs }}
    ),

    narrowed as materialized (
        select *, row_number() over () as reading_no from ({{ meter_rows_in('numbered') }})
    ),

    matched as (
        {% for name in ['resource_id', 'account_number'] -%}
        select
            numbered.need_no,
            narrowed.channel,
            narrowed.{{ 'reading_no' if with_source else 'kw' }} as found,
            {{ is_visible('narrowed', 'numbered.cutoff') }} as is_in_time,
            {% if with_source %}narrowed.kw, narrowed.file_no,{% endif %}
            {{ recency('narrowed') }} as recency
        from numbered
        inner join narrowed on numbered.{{ name }} = narrowed.{{ name }} and numbered.hour = narrowed.hour
        where narrowed.{{ name }} is not null and (is_in_time{% if with_source %} or {{ is_visible('narrowed') }}{% endif %})
        {{ 'union all' if not loop.last }}
        {% endfor %}
    ),

    latest as (
        select
            {% for channel in channels -%}
            arg_max(found, recency) filter (where channel = '{{ channel }}' and is_in_time) as {{ channel }}_found,
            {% endfor -%}
            {% if with_source -%}
            arg_max({'file_no': file_no, 'channel': channel, 'kw': kw}, recency) filter (where not is_in_time) as late,
            {% endif -%}
            need_no
        from matched
        group by need_no
    ),

    by_channel as (
        select
            {% for channel in channels -%}
            {% if with_source -%}
            {{ channel }}_row.kw as {{ channel }}_kw,
            if({{ channel }}_row.kw is null, null, {{ cite_hour(channel ~ '_row') }}) as {{ channel }}_source,
            {% else -%}
            latest.{{ channel }}_found as {{ channel }}_kw,
            {% endif -%}
            {% endfor -%}
            {% if with_source -%}
            if(
                latest.late.kw is distinct from case latest.late.channel
                    {%- for channel in channels %} when '{{ channel }}' then {{ channel }}_row.kw{% endfor %} end,
                latest.late.file_no,
                null
            ) as late_file_no,
            {% for channel in channels %}{{ channel }}_row.is_estimated is true{{ ' or ' if not loop.last }}{% endfor %}
                as is_estimated,
            {% endif -%}
            latest.need_no
        from latest
        {% for channel in channels if with_source -%}
        left join narrowed as {{ channel }}_row
            on latest.{{ channel }}_found = {{ channel }}_row.reading_no and {{ channel }}_row.channel = '{{ channel }}'
        {% endfor %}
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
        nullif(concat_ws('; ', by_channel.net_source, by_channel.load_source, by_channel.generator_source), '')
            as meter_source,
        by_channel.late_file_no,
        by_channel.is_estimated is true as is_estimated,
        {% endif -%}
        by_channel.net_kw is not null as has_net_meter
    from numbered
    left join by_channel on numbered.need_no = by_channel.need_no
{%- endmacro %}


{#- Every stored reading of the hours that `needs` has. -#}
{% macro meter_rows_in(needs) -%}
    {#- Through a list, so that the planner takes the hours for few, and skips the other row groups before it joins. -#}
    with picked as materialized (
        select * from {{ source('inbox', 'meter') }}
        where hour in (select unnest(list(distinct hour)) from {{ needs }} where hour < as_of())
    )

    {{ staged('picked', with_source=false) }}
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
        qualify {{ is_latest('matched', (key + ['hour', 'program']) | join(', ')) }}
    )

    select
        {{ key | join(', ') }},
        hour,
        max(kw) filter (where program in ('TO', 'DADRP')) as reduction_kw,
        max(kw) filter (where program = 'DSASP') as dsasp_baseline_kw,
        string_agg(source, '; ' order by program) as adjustment_source
    from latest
    group by all
{%- endmacro %}
