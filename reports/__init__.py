"""Runs the benchmark reports, and lays out reports and campaign summaries for people to read."""
