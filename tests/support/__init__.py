"""Inputs and helpers that the tests share."""
