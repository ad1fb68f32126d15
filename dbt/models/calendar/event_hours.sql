select * from ({{ hours_of_calls(ref('event_schedules')) }})
order by event_id, schedule_no, hour
