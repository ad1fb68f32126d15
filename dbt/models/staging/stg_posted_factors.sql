{{ staged(source('inbox', 'posted_factors')) }}
