with needs as (
    select
        enrolled.month,
        enrolled.resource_id,
        enrolled.account_number,
        enrolled.period_no,
        peak_hours.hour,
        months.enrollment_cutoff as cutoff
    from {{ ref('enrollment_rows') }} as enrolled
    inner join {{ ref('auction_months') }} as months on enrolled.month = months.month
    inner join {{ ref('peak_hours') }} as peak_hours on enrolled.period_no - 2 = peak_hours.period_no
    where enrolled.program = 'SCR' and enrolled.zone = peak_hours.zone
),

adjustments as (
    {{ adjustments_for('needs', ['month', 'resource_id', 'period_no']) }}
)

select * rename (month as adjustments_month) from adjustments
