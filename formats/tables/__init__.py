"""Reads tables of points and distances, as people and their programs save them."""
