"""Questions asked of a mission."""
