"""Lets `python -m deadhead` stand in for the command."""

from deadhead.cli import run

if __name__ == "__main__":
    run()
