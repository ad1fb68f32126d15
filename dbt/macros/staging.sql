{#- Every row of every version of a kind's files, with when it arrived and when it was replaced.
    `by_hour`, a version may have kept the hours before its successor's first. -#}
{% macro staged(rows, with_source=true, by_hour=false) -%}
    select
        input_rows.* exclude (source_id),
        files.file_no,
        files.name as file_name,
        files.sha256 as file_sha256,
        files.arrived_at,
        {{ 'spans' if by_hour else 'files' }}.replaced_at
        {%- if with_source %},
        {{ cite('files.name', 'files.sha256', 'input_rows.sheet', 'input_rows.line') }} as source
        {%- endif %}
    from {{ rows }} as input_rows
    inner join {{ source('store', 'files') }} as files on input_rows.source_id = files.source_id
    {% if by_hour -%}
    inner join {{ source('store', 'file_spans') }} as spans
        on files.file_no = spans.file_no and input_rows.hour >= spans.from_hour and input_rows.hour < spans.before_hour
    {% endif -%}
    where files.status = 'loaded'
{%- endmacro %}


{#- Where a value was read: `meter/july.csv, lines 2-5 (sha256 0123456789ab)`. -#}
{% macro cite(name, sha256, sheet, line, last_line=none) -%}
    concat(
        {{ name }},
        ', ' || nullif({{ sheet }}, ''),
        {% if last_line -%}
        if({{ last_line }} > {{ line }}, concat(', lines ', {{ line }}, '-', {{ last_line }}), concat(', line ', {{ line }})),
        {%- else -%}
        ', line ', {{ line }},
        {%- endif %}
        ' (sha256 ', left({{ sha256 }}, 12), ')'
    )
{%- endmacro %}


{#- An aggregate over rows of one file: where the first of them was read. -#}
{% macro first_line() -%}
    arg_min({{ cite('file_name', 'file_sha256', 'sheet', 'line') }}, (sheet, line))
{%- endmacro %}
