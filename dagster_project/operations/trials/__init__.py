"""What a file would do, found out without storing it."""
