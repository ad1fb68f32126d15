select days.* from ({{ staged(source('inbox', 'meter_days'), with_source=false, by_hour=true) }}) as days
where not {{ is_set_aside('days') }}
