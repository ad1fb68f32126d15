{{ staged(source('inbox', 'notices')) }}
