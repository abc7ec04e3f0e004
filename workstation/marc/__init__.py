"""MARC records, and one neutral view of them over UNIMARC and MARC 21."""
