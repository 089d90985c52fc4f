"""Displays results: pictures, HTML for notebooks, and numbers rounded for reading."""
