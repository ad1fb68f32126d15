"""Files in, typed rows out. `reader` takes every file through `formats`, `layouts`, `parsing` and `hours`."""
