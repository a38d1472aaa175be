import sys

from emg_prosthesis.cli.main import main

if __name__ == "__main__":
    sys.exit(main())
