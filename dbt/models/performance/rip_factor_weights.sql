{{ factor_weights(ref('resource_factors')) }}
order by all
