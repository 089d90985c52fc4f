"""Fields, grades, matrices, FI-Reps and results, and the two engines that compute with them."""
