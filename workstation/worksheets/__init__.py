"""Worksheets without their widgets: the definitions, the draft being edited, and its checks."""
