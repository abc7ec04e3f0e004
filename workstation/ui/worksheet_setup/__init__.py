"""The screen on which a library defines fields, worksheets and phrase lists."""
