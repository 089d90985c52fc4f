"""Times computations in processes of their own, stores the results, and compares the answers."""
