"""What releases have promised: public names and flags keep working, and stored folders keep opening.

The files and folders with a version in their name were written by that release, and are never edited.
"""
