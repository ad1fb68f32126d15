{{ staged(source('inbox', 'peak_generation')) }}
