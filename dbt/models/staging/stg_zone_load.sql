{{ staged(source('inbox', 'zone_load'), by_hour=true) }}
