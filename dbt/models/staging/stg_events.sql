{{ staged(source('inbox', 'events')) }}
