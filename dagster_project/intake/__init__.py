"""Files in, typed rows out. One declaration per kind drives reading, templates and the docs."""
