"""The files in which bigraded stores its own results."""
