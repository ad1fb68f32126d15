{{ staged(source('inbox', 'loss_factors')) }}
