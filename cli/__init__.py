"""The `bigraded` command: arguments and printing only."""
