"""The capacity market: clearing its auctions, and the build that follows publication."""
