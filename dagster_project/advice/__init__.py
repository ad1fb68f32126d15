"""Advice: what a prospect is worth, what each resource should declare, and which moves raise the total offer."""
