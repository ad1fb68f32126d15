{{ latest(ref('stg_auction_prices'), 'month, locality, auction', 'is_simulated is not true') }}
