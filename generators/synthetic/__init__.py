"""Invented inputs: random, planted and worst-case, and changes whose effect is known."""
