"""Concepts, their upkeep, and the control of headings and places."""
