{{ chosen_peak_hours('month') }}
