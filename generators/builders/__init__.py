"""FI-Reps from a user's points, distances and simplices."""
