"""Makes FI-Reps: `builders` builds them from a user's data, and `synthetic` generates test inputs."""
