"""How time and memory grow with each size that a user controls."""
