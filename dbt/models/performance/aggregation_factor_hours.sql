{{ aggregation_hours(ref('resource_history')) }}
order by month, aggregation_id, hour, event_id
