"""The `omori` command."""

from omori.cli.command import main

__all__ = ["main"]
