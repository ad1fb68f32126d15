{{ factors_of_aggregations(ref('accepted_scrs'), ref('aggregation_factor_hours')) }}
order by month, aggregation_id
