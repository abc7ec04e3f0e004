"""CDS/ISIS databases and their exchange files."""
