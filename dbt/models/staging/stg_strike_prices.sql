{{ staged(source('inbox', 'strike_prices')) }}
