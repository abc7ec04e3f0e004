"""Finds records that describe the same book, and makes one of two."""
