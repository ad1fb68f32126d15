{{ latest(ref('stg_posted_factors'), 'capability_period, level, id, month') }}
