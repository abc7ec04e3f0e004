"""The displays of a thesaurus: what they say, and how they are written and painted."""
