"""Campaigns: many generated cases, and the shrinking of those that fail."""
