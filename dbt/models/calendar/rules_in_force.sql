{{ rules_for(ref('months')) }}
