"""Makes real keys and clicks act once, and on what the user meant, in every window."""
