{{ latest(ref('stg_auction_prices'), 'month, locality, auction') }}
