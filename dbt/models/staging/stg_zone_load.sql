{{ staged(source('inbox', 'zone_load')) }}
