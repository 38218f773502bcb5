"""What is due, what comes first, and what to do with the money. Nothing here changes a status."""
