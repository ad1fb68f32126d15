{{ staged(source('inbox', 'lbmp')) }}
