{#- The gate and the publisher come after dbt. `Build.connect` sets a variable to the query for what each has left,
    which a view reads whenever it is itself read. Until then there are no rows. -#}
{% macro after_dbt(variable, columns) -%}
    query(coalesce(getvariable('{{ variable }}'), 'select
        {%- for name, type in columns.items() %} null::{{ type }} as "{{ name }}",{% endfor %} limit 0'))
{%- endmacro %}


{% macro gate_findings() -%}
    {{ after_dbt('gate_findings', {
        'code': 'varchar', 'severity': 'varchar', 'subject': 'varchar', 'capability_period': 'varchar',
        'month': 'varchar', 'observed': 'varchar', 'limit': 'varchar', 'what_to_do': 'varchar', 'detail': 'varchar',
        'aggregation_id': 'varchar', 'finding_id': 'varchar', 'is_waivable': 'boolean', 'waived_by': 'varchar'
    }) }}
{%- endmacro %}


{#- See gate/standing.py. -#}
{% macro standing_versions() -%}
    {{ after_dbt('standing_versions', {
        'month': 'varchar', 'version': 'bigint', 'offer_mw': 'double', 'new_result_sha256': 'varchar',
        'offers': 'struct(aggregation_id varchar, offer_mw double)[]'
    }) }}
{%- endmacro %}


{#- See publishing/filings/records.py. -#}
{% macro changed_filings() -%}
    {{ after_dbt('changed_filings', {
        'kind': 'varchar', 'subject': 'varchar', 'rip': 'varchar', 'milestone': 'varchar', 'written_at': 'timestamptz',
        'resource_ids': 'varchar[]'
    }) }}
{%- endmacro %}


{% macro is_gated() -%}
    (getvariable('gate_findings') is not null)
{%- endmacro %}


{#- The first of these deadlines that is still ahead. -#}
{% macro next_of(deadlines) -%}
    case {% for deadline in deadlines %} when {{ deadline }} >= as_of() then {{ deadline }} {% endfor %} end
{%- endmacro %}


{#- The first three of a list of texts, and how many more there are. -#}
{% macro some_of(texts) -%}
    if(
        contains({{ texts }}[1], ','),
        array_to_string(list_slice({{ texts }}, 1, 3), '; '),
        array_to_string(list_slice({{ texts }}, 1, 3), ', ')
    )
    || if(len({{ texts }}) > 3, concat(' and ', len({{ texts }}) - 3, ' more'), '')
{%- endmacro %}


{#- An aggregate: the distinct values that are not null, in order. -#}
{% macro distinct_list(value) -%}
    list_sort(list_distinct(list({{ value }})))
{%- endmacro %}


{% macro site_label(resource_id, resource_name) -%}
    concat({{ resource_id }}, ' (' || {{ resource_name }} || ')')
{%- endmacro %}


{% macro mw_text(mw) -%}
    format('{:,.1f} MW', ({{ mw }})::double)
{%- endmacro %}


{#- Quoted, unless a shell would take it as it is. -#}
{% macro shell_word(text) -%}
    if(
        regexp_full_match({{ text }}, '\w[\w.-]*'),
        {{ text }},
        chr(39) || replace({{ text }}, chr(39), chr(39) || '\' || chr(39) || chr(39)) || chr(39)
    )
{%- endmacro %}


{#- A command to paste. -#}
{% macro decision_command(action, subject, options="''") -%}
    'ucap {{ action }} ' || {{ shell_word(subject) }} || {{ options }} || ' --by NAME --reason TEXT'
{%- endmacro %}
