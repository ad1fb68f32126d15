{{ checked_offers('spot', 'select * from ' ~ ref('supplier_positions')) }}
