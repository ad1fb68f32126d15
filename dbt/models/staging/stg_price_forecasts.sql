{{ staged(source('inbox', 'price_forecasts')) }}
