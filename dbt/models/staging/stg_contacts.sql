-- An Apprise address may hold a password, and every model can be exported. Only the sender reads the whole address.
select * replace (regexp_replace(address, '://.*', '://...') as address)
from ({{ staged(source('inbox', 'contacts')) }})
