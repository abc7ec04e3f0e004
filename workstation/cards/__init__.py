"""Catalogue cards: what they say, how they break into pages, and how they are painted."""
