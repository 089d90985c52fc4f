"""FI-Reps made from data."""
