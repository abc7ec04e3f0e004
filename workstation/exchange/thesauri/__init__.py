"""A module for each file format of a thesaurus. `files.py` chooses among them."""
