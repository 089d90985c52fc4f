"""Defines the `bigraded` command: its arguments, and what it prints."""
