"""Verifying a user's model against the definition of its problem."""
