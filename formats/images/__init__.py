"""Images with two channels."""
