"""`python -m scotmod` is the `scotmod` command."""

from scotmod.cli import program

program()
