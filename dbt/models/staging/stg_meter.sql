{{ staged(source('inbox', 'meter'), with_source=false, by_hour=true) }}
