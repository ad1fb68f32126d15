{{ staged(source('inbox', 'meter_days'), with_source=false, by_hour=true) }}
