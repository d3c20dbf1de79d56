"""Saved solutions. The names in these files are a public format: see docs/files.md."""
