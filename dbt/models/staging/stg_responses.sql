{{ staged(source('inbox', 'responses')) }}
