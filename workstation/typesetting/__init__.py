"""Fonts, lines of text and page devices, on which cards and all other printing are built."""
