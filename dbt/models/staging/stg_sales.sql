{{ staged(source('inbox', 'sales')) }}
