{{ staged(source('inbox', 'aggregation_moves')) }}
