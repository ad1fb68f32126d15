{{ factors_applied(
    ref('accepted_scrs'), ref('resource_history'), ref('aggregation_factors'), ref('rip_factors'), ref('program_factors')
) }}
