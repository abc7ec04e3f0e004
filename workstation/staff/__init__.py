"""Who works in the library, and how they prove it."""
