"""The circulation tab, a module for each of its pages."""
