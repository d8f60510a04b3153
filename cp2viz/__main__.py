import sys

from cp2viz.cli import main

if __name__ == "__main__":
    sys.exit(main())
