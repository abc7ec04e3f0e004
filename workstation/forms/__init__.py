"""The record editor: worksheet, subject headings, copies and the tagged view."""
