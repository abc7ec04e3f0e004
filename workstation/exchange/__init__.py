"""Import and export of records, members and thesauri.

`formats.py` lists the file formats of records, and says how to add one. Those of thesauri are
in `thesauri/files.py`. `importer.py` and `exporter.py` are the services that use them.
"""
