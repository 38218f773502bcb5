"""Finds walls, and narrows every list of them by one set of filters."""
