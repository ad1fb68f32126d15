{{ chosen_peak_hours('period') }}
