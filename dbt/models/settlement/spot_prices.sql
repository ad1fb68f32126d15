select month, locality, price_usd_per_kw_month from {{ ref('auction_prices') }}
where auction = 'spot' and is_simulated is not true
