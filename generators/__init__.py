"""Where FI-Reps come from: `builders` make them from a user's data, and `synthetic` invents them."""
