{{ latest(ref('stg_calendar'), 'milestone, subject') }}
