{{ staged(source('inbox', 'load_changes')) }}
