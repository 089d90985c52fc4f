"""What computing needs besides mathematics: machine code, threads, memory, progress and settings."""
