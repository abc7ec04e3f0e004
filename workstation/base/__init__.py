"""What every layer may use: the clock, paths, permissions, progress and safe file writing."""
