{{ history_of(ref('accepted_scrs')) }}
