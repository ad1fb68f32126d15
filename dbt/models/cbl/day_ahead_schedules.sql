{{ latest(ref('stg_day_ahead_schedules'), 'resource_id, hour, program') }}
