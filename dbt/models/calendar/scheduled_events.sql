select * exclude (state) from {{ ref('event_states') }}
where state = 'called'
