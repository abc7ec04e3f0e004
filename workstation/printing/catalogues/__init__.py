"""Printed catalogues and the accession register."""
