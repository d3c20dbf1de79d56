"""Readers of users' files, one format a module. What is ambiguous they refuse."""
