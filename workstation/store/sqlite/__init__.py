"""All that only SQLite can do: connections, migrations, full-text search, checks and backups."""
