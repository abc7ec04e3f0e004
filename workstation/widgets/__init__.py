"""General inputs, lists and the theme, which know nothing of records."""
