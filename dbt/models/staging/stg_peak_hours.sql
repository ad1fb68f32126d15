{{ staged(source('inbox', 'peak_hours')) }}
