{#- A deadline before the home went live, or before its first run of a release that keeps duties, is history. -#}
{% macro is_duty(due_at) -%}
    coalesce({{ due_at }} >= duties_kept_from() and {{ due_at }} >= coalesce(live_from(), duties_kept_from()), false)
{%- endmacro %}


{#- Whether someone has recorded that this RIP missed this duty. Qualify both columns with their table. -#}
{% macro is_missed(kind, subject, rip) -%}
    exists (
        select 1 from {{ ref('duty_outcomes') }} as missed
        where
            missed.outcome = 'missed' and missed.kind = '{{ kind }}'
            and missed.subject = {{ subject }} and missed.rip = {{ rip }}
    )
{%- endmacro %}


{#- An aggregation that sold less than it offered, or whose offer is unknown, reports who was sold. -#}
{% macro is_partly_sold(sales, offers) -%}
    {{ sales }}.sales_kw > 0 and coalesce(round({{ sales }}.sales_kw - {{ offers }}.offer_mw * 1000, 3) < 0, true)
{%- endmacro %}


{#- A product that is 0 if the amount is, even where the price is unknown. -#}
{% macro priced(amount, price) -%}
    if({{ amount }} = 0, 0, ({{ amount }}) * ({{ price }}))
{%- endmacro %}


{#- The fields whose change makes an enrollment owed. -#}
{% macro enrollment_fields() -%}
    {{ return([
        'resource_name', 'zone', 'sub_load_pocket', 'transmission_owner', 'account_number', 'address', 'voltage_level',
        'response_type', 'cbl_method', 'generator_type', 'generator_nameplate_kw', 'subscribed_load_kw',
        'subscribed_generation_kw', 'provisional_acl_kw', 'meter_installed_on', 'incremental_kw', 'shutdown_kw',
        'use_existing_acl', 'small_customer_aggregation', 'aggregation_id', 'supplied_acl_kw',
    ]) }}
{%- endmacro %}
