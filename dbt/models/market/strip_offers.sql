{{ checked_offers('strip', positions_before('strip')) }}
