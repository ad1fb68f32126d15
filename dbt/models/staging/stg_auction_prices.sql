{{ staged(source('inbox', 'auction_prices')) }}
