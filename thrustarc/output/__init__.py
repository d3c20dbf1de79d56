"""Plots, reports, saved solutions and exports."""
