"""Running things: one child under limits, and many tasks with a journal. Nothing here knows any mathematics."""
