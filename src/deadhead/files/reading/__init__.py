"""From the tables that users have to an `Instance`."""

from deadhead.files.reading.instance import read_instance

__all__ = ["read_instance"]
