"""Character sets: finding which one a file is in, and those that Python lacks."""
