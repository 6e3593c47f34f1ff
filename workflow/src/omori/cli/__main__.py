"""What `./run` starts: the command, which here builds the examples if nothing is named."""

from omori.cli import main

main(examples=True)
