"""Results as words and HTML. Whatever came from a user is escaped here."""
