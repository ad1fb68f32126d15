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
