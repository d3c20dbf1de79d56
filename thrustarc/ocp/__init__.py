"""Optimal control with no astronomy in it."""
