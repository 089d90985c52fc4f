"""`python -m bigraded`."""

from .cli.main import main

main()
