"""Interplanetary mission design: list the phases, get the optimal flight and the evidence."""
