"""The widgets that edit a draft, and the look that all widgets share."""
