{{ staged(source('inbox', 'enrollments')) }}
