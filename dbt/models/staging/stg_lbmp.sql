{{ staged(source('inbox', 'lbmp'), by_hour=true) }}
