{{ staged(source('inbox', 'resource_sales')) }}
