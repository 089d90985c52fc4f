"""The files that RIVET reads, and the results that it prints."""
