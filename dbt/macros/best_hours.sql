{#- Adds is_counted: the best consecutive hours of each `key`, by adjusted sum, raw sum, then the earliest.

    `hours` has hour, raw_factor, adjusted_factor and counted_event_hours. An event's mandatory hours have no gaps.
    If one of them is unknown, nobody can tell which are best, and all are counted so that the mean is unknown too. -#}
{% macro with_best_hours(hours, key) -%}
    with windows as (
        select
            *,
            least(count(*) over ahead, counted_event_hours)::integer as window_hours,
            round(list_sum(list_slice(list(adjusted_factor) over ahead, 1, window_hours)), 9) as window_adjusted,
            round(list_sum(list_slice(list(raw_factor) over ahead, 1, window_hours)), 9) as window_raw
        from {{ hours }}
        window ahead as (partition by {{ key }} order by hour rows between current row and unbounded following)
    ),

    best as (
        select
            *,
            bool_or(raw_factor is null) over (partition by {{ key }}) as has_unknown_hour,
            first_value(hour) over (
                partition by {{ key }} order by window_hours desc, window_adjusted desc, window_raw desc, hour
            ) as best_from
        from windows
    )

    select
        * exclude (window_hours, window_adjusted, window_raw, best_from, has_unknown_hour, counted_event_hours),
        has_unknown_hour or (hour >= best_from and hour < {{ add_hours('best_from', 'counted_event_hours') }}) as is_counted
    from best
{%- endmacro %}


{#- An aggregate: the mean of the counted hours, or 1 with none. The order keeps the last bit the same in every run. -#}
{% macro mean_factor(hours, column) -%}
    if(
        count({{ hours }}.{{ column }}) = count({{ hours }}.hour),
        coalesce(list_avg(list_sort(list({{ hours }}.{{ column }}))), 1),
        null
    )
{%- endmacro %}


{#- The posted factor of one level that applies to `subject` (a CTE with capability_period and `id`) in a month. -#}
{% macro posted_factor(level, subject, id, month='null') -%}
    (
        select arg_max(posted.factor, coalesce(posted.month, ''))
        from {{ ref('posted_factors') }} as posted
        where
            posted.level = '{{ level }}'
            and posted.capability_period = {{ subject }}.capability_period
            {% if id %}and posted.id = {{ subject }}.{{ id }}{% endif %}
            and (posted.month is null or posted.month = {{ month }})
    )
{%- endmacro %}


{#- For each `key` of rip_factor_weights, the weighted mean of its resources' raw factors. -#}
{% macro weighted_factors(key, weights=none) -%}
    select {{ key }}, {{ whole_sum('performed_kw') }} / {{ whole_sum('highest_declared_kw') }} as raw_factor
    from {{ weights or ref('rip_factor_weights') }}
    group by all
    having bool_or(highest_declared_kw is distinct from 0)
{%- endmacro %}
