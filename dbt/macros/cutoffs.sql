{#- The one place where deadlines meet rows. `as_of()` and `live_from()` are constants of the warehouse. -#}

{% macro cutoff(deadline) -%}
    least({{ deadline }}, as_of())
{%- endmacro %}


{#- A cutoff before `live_from()` is history: it sees today's files. -#}
{% macro is_history(cutoff) -%}
    coalesce({{ cutoff }} < live_from(), true)
{%- endmacro %}


{#- Whether a result with this cutoff may use an input row. A file that has since been replaced must have been there at the time. -#}
{% macro is_visible(row, cutoff='as_of()') -%}
    (
        (
            {{ row }}.replaced_at is null
            or (not {{ is_history(cutoff) }} and {{ row }}.arrived_at <= {{ cutoff }} and {{ cutoff }} < {{ row }}.replaced_at)
        )
        and coalesce({{ row }}.submitted_at <= {{ cutoff }}, {{ row }}.arrived_at <= {{ cutoff }} or {{ is_history(cutoff) }})
    )
{%- endmacro %}


{% macro known_at(row) -%}
    coalesce({{ row }}.submitted_at, {{ row }}.arrived_at)
{%- endmacro %}


{#- Sorts the rows of one key by time, then file, then line. One number is much quicker to compare than three. -#}
{% macro recency(row) -%}
    (
        epoch_us({{ known_at(row) }})::hugeint * {{ 2 ** 63 }}
        + ({{ row }}.file_no * {{ 2 ** 36 }} + {{ row }}.line)
    )
{%- endmacro %}


{#- For `qualify`: the latest row of each key. With `dated_by`, the latest of those with the highest date. -#}
{% macro is_latest(row, key, dated_by=none) -%}
    row_number() over (
        partition by {{ key }}
        order by {% if dated_by %}{{ dated_by }} desc nulls last, {% endif %}{{ recency(row) }} desc
    ) = 1
{%- endmacro %}


{#- The latest row of each key of an input that has no deadline. -#}
{% macro latest(staged, key, dated_by=none) -%}
    select staged.* from {{ staged }} as staged
    where {{ is_visible('staged') }}
    qualify {{ is_latest('staged', key, dated_by) }}
{%- endmacro %}
