{{ checked_offers('monthly', positions_before('monthly')) }}
