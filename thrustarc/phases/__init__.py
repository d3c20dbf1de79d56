"""Phases, the Mission that joins them, and its Solution."""
