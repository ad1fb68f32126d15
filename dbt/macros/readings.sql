{#- Adds net_kw, load_kw, generator_kw, has_net_meter and meter_source to each row of `needs`; null where nothing was read.

    `needs` has resource_id, account_number, has_generator, hour and cutoff. A reading belongs to a row if it
    names the resource, or the account on the enrollment in force. Net load is not floored here. -#}
{% macro with_readings(needs, with_source=true) -%}
    with numbered as materialized (
        select *, row_number() over () as need_no from {{ needs }}
    ),

    narrowed as materialized (
        select * from {{ ref('stg_meter') }}
        where hour in (select hour from numbered) and hour < as_of()
    ),

    matched as (
        {% for name in ['resource_id', 'account_number'] -%}
        select
            numbered.need_no,
            narrowed.channel,
            narrowed.kw,
            {% if with_source -%}
            {{ cite('file_name', 'file_sha256', 'sheet', 'line', 'last_line') }} as source,
            {% endif -%}
            {{ recency('narrowed') }} as recency
        from numbered
        inner join narrowed on numbered.{{ name }} = narrowed.{{ name }} and numbered.hour = narrowed.hour
        where {{ counts('narrowed', 'numbered.cutoff') }}
        {{ 'union all' if not loop.last }}
        {% endfor %}
    ),

    channels as (
        select
            {% for channel in ['net', 'load', 'generator'] -%}
            arg_max(kw, recency) filter (where channel = '{{ channel }}') as {{ channel }}_kw,
            {% if with_source -%}
            arg_max(source, recency) filter (where channel = '{{ channel }}') as {{ channel }}_source,
            {% endif -%}
            {% endfor -%}
            need_no
        from matched
        group by need_no
    )

    select
        numbered.* exclude (need_no),
        coalesce(
            channels.net_kw,
            channels.load_kw - channels.generator_kw,
            if(numbered.has_generator, null, channels.load_kw)
        ) as net_kw,
        channels.load_kw,
        channels.generator_kw,
        {% if with_source -%}
        nullif(concat_ws('; ', channels.net_source, channels.load_source, channels.generator_source), '') as meter_source,
        {% endif -%}
        channels.net_kw is not null as has_net_meter
    from numbered
    left join channels on numbered.need_no = channels.need_no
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
        where {{ counts('given', 'needs.cutoff') }}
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
