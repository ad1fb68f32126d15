{{ staged(source('inbox', 'customer_terms')) }}
