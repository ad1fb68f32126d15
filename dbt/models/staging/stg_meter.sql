{{ staged(source('inbox', 'meter'), with_source=false) }}
