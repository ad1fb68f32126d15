{{ staged(source('inbox', 'day_ahead_schedules')) }}
