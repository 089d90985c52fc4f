"""Users' numbers on their way in: rounding, tables, and ranking."""
