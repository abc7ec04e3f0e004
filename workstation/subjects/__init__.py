"""Subject headings: what they say, what they weigh, and how they are edited."""
