{{ staged(source('inbox', 'adjustments')) }}
