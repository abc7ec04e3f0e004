"""Catalogue cards: what they say, how they break into faces, and how they are printed.

To add a kind of card, begin in `kinds`.
"""
