"""Finding the table in a grid of text, and what each of its columns means."""
