{{ staged(source('inbox', 'holidays')) }}
