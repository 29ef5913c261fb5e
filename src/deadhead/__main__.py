"""Lets `python -m deadhead` stand in for the command."""

from deadhead.cli import main

if __name__ == "__main__":
    main()
