{{ staged(source('inbox', 'outages')) }}
