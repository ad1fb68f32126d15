{#- Nobody reads a build until it is whole. So a model is made under its own name, where dbt's own materializations
    would make it under another, swap the two and drop the old one. -#}
{% materialization table, adapter='duckdb', supported_languages=['sql', 'python'] %}
    {% set relation = clear_the_way('table') %}
    {% call statement('main', language=model['language']) -%}
        {{ create_table_as(false, relation, compiled_code, model['language']) }}
    {%- endcall %}
    {{ return(committed(relation)) }}
{% endmaterialization %}


{% materialization view, adapter='duckdb' %}
    {% set relation = clear_the_way('view') %}
    {% call statement('main') -%}
        {{ create_view_as(relation, compiled_code) }}
    {%- endcall %}
    {{ return(committed(relation)) }}
{% endmaterialization %}


{% macro clear_the_way(type) -%}
    {% do drop_relation_if_exists(load_cached_relation(this)) %}
    {% do run_hooks(pre_hooks) %}
    {{ return(this.incorporate(type=type)) }}
{%- endmacro %}


{% macro committed(relation) -%}
    {% do run_hooks(post_hooks) %}
    {% do adapter.commit() %}
    {{ return({'relations': [relation]}) }}
{%- endmacro %}
