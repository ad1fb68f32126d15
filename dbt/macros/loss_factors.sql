{#- For each month, the loss factors in force on its first day. -#}
{% macro monthly_loss_factors(months=none) -%}
    select
        months.month,
        losses.*
    from {{ months or ref('auction_months') }} as months
    inner join {{ ref('stg_loss_factors') }} as losses on months.first_day >= losses.effective_from
    where {{ is_visible('losses') }}
    qualify {{ is_latest('losses', 'months.month, transmission_owner, voltage_level', 'losses.effective_from') }}
{%- endmacro %}
