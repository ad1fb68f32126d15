{{ staged(source('inbox', 'calendar')) }}
