"""Builds FI-Reps from a user's points, distances, simplices and images."""
