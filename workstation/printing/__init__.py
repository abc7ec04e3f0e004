"""Printed matter other than catalogue cards: labels, slips, catalogues, tables and charts."""
