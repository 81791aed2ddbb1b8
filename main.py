"""With a subcommand, the command line; without one, the window."""

import multiprocessing
import sys

from engine import cli


def main() -> int:
    multiprocessing.freeze_support()
    arguments = sys.argv[1:]
    if cli.handles(arguments):
        return cli.run(arguments)
    from gui.launch import launch

    return launch(arguments)


if __name__ == "__main__":
    sys.exit(main())
