"""Helpers that every layer may use. They know nothing of missions or of optimal control."""
