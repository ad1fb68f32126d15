{{ staged(source('inbox', 'invoices')) }}
