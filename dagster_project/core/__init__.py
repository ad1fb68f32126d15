"""What every layer may use: errors, times, progress, and the files that ship with the code."""
