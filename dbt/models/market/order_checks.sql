{% for auction in ['strip', 'monthly', 'spot'] %}
    select 'offer' as kind, month, supplier_id as subject, rejected_because as fault, source
    from {{ ref(auction ~ '_offers') }}
    union all
{% endfor %}
select 'bid' as kind, month, party, rejected_because, source from {{ ref('checked_bids') }}
union all
select 'claim' as kind, month, supplier_id, cut_because, source from {{ ref('certified_sales') }}
union all
select 'claim' as kind, month, supplier_id, refused_because, source from {{ ref('import_rights') }}
